package inventory

import (
	"cmp"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/source"
	"github.com/dot-gorst/dot-gorst/internal/text/table"
)

// A neighborTable is what one host sees on its ports, as lldpd or NAPALM reports it.
type neighborTable struct {
	host      string // empty if the report does not say
	neighbors []neighbor
	report    int // which of the file's reports it is in; one report may hold the results of two getters
}

type neighbor struct {
	object                    table.Value
	localPort                 string
	name, chassisID, ip, port string
	rate, duplex              string
}

// findNeighborTables returns nil if the values hold none. Neither tool says whose neighbours it lists,
// so the host is a key around them, or what `lldpcli show chassis` wrote into the same file.
func findNeighborTables(values []table.Value) (tables []neighborTable) {
	var chassisNames []string
	var reports []table.Value
	for _, v := range values {
		reports = append(reports, v.Items()...)
	}
	for i, v := range reports {
		for _, chassis := range v.Get("local-chassis", "chassis").Items() {
			name, _ := named(chassis)
			chassisNames = append(chassisNames, name)
		}
		for _, found := range appendNeighborTables(nil, v, "") {
			found.report = i
			tables = append(tables, found)
		}
	}
	if len(chassisNames) == len(tables) {
		for i, name := range chassisNames {
			tables[i].host = cmp.Or(tables[i].host, name)
		}
	}
	return tables
}

// wrapperKey matches the keys that NAPALM's getters, Nornir, Ansible and Salt put around a result.
var wrapperKey = regexp.MustCompile(`lldp_neighbors|^(|out|result|ansible_facts)$`)

func appendNeighborTables(tables []neighborTable, v table.Value, host string) []neighborTable {
	if lldp := v.Get("lldp"); !v.IsArray && (lldp.Get("interface").Exists() || len(v.Members) == 1 && lldp.Exists()) {
		return append(tables, neighborTable{host: host, neighbors: lldpdNeighbors(lldp)})
	}
	if neighbors := napalmNeighbors(v); neighbors != nil {
		return append(tables, neighborTable{host: host, neighbors: neighbors})
	}
	for _, facts := range []string{"facts", "get_facts", "napalm_facts"} {
		host = cmp.Or(host, v.Get(facts, "hostname").Text)
	}
	for _, member := range v.Members {
		switch {
		case member.Members == nil:
		case wrapperKey.MatchString(member.Key):
			tables = appendNeighborTables(tables, member, host)
		default:
			tables = appendNeighborTables(tables, member, member.Key)
		}
	}
	return tables
}

// napalmNeighbors reads the result of get_lldp_neighbors or get_lldp_neighbors_detail: a list for each port.
func napalmNeighbors(v table.Value) (neighbors []neighbor) {
	for _, port := range v.Members {
		if v.IsArray || !port.IsArray {
			return nil
		}
		for _, item := range port.Members {
			n := neighbor{object: item, localPort: port.Key}
			switch {
			case len(item.Members) == 2 && item.Get("hostname").Exists() && item.Get("port").Exists():
				n.name, n.port = item.Get("hostname").Text, item.Get("port").Text
			case item.Get("remote_system_name").Exists() && !slices.ContainsFunc(item.Members, namesLocalEnd):
				n.name, n.chassisID = item.Get("remote_system_name").Text, item.Get("remote_chassis_id").Text
				n.port = item.Get("remote_port").Text
			default:
				return nil
			}
			neighbors = append(neighbors, n)
		}
	}
	return neighbors
}

func namesLocalEnd(field table.Value) bool {
	return !strings.HasPrefix(field.Key, "remote_") && field.Key != "parent_interface"
}

// lldpdNeighbors reads `lldpcli show neighbors`. In the format json0 every value is in a list; in json,
// a list of one is that one, and a name is the key around what it names.
func lldpdNeighbors(lldp table.Value) (neighbors []neighbor) {
	for _, item := range lldp.Get("interface").Items() {
		localPort, seen := named(item)
		chassis := seen.Get("chassis").Items()
		if len(chassis) == 0 || !seen.Get("via").Exists() {
			continue
		}
		name, details := named(chassis[0])
		port := seen.Get("port")
		n := neighbor{object: item, localPort: localPort, name: name, port: textOf(port.Get("id")),
			chassisID: textOf(details.Get("id")), ip: textOf(details.Get("mgmt-ip"))}
		// By default lldpd advertises a port's MAC address for its id, and its name for its description.
		description := textOf(port.Get("descr"))
		if port.Get("id", "type").Text == "mac" && !strings.Contains(description, " ") {
			n.port = description
		}
		if mau := mauType.FindStringSubmatch(textOf(port.Get("auto-negotiation", "current"))); mau != nil {
			n.rate = mau[1] + cmp.Or(strings.ToUpper(mau[2]), "M")
			if strings.HasSuffix(mau[0], "HD") {
				n.duplex = "half"
			}
		}
		neighbors = append(neighbors, n)
	}
	return neighbors
}

// mauType matches lldpd's names for the media of RFC 4836, such as 100BaseTXHD and 10GigBaseLR.
var mauType = regexp.MustCompile(`^(?i)([\d.]+)(g?)(?:ig)?base\w*`)

// named returns the name of an interface or a chassis, and its fields.
func named(v table.Value) (name string, fields table.Value) {
	if len(v.Members) == 1 && v.Members[0].Key != "id" && v.Members[0].Members != nil {
		return v.Members[0].Key, v.Members[0]
	}
	return textOf(v.Get("name")), v
}

// textOf returns the first text of a value, in either of lldpd's formats.
func textOf(v table.Value) string {
	if items := v.Items(); len(items) > 0 {
		return cmp.Or(items[0].Text, items[0].Get("value").Text)
	}
	return ""
}

// fileOfHost matches the name of a file, such as sw1.json or lldp-sw1.json, and finds its host's.
var fileOfHost = regexp.MustCompile(`^(?is)(?:lldp[-_])?(.*?)(?:[-_.](?:lldp|neighbou?rs))*(?:\.json0?|\.txt)?(?:\.gz)?$`)

func (im *importer) addNeighbors(t *table.Records, tables []neighborTable) error {
	for _, found := range tables {
		if found.host == "" && found.neighbors != nil {
			found.host = fileOfHost.ReplaceAllString(filepath.Base(t.File), "$1")
			isPipe := found.host == "<stdin>" || strings.HasPrefix(t.File, "/dev/")
			isNoName := found.host == "" || isOneOf(found.host, "lldp neighbors neighbours .")
			if isPipe || isNoName || found.report != tables[0].report {
				return source.Errorf(t.File, source.Place{}, "the JSON does not say whose neighbours it lists; "+
					`give each host a file that is named after it, such as sw1.json, or wrap it as {"sw1": ...}`)
			}
			im.notices.add("hosts named after their files", found.host)
		}
		for _, n := range found.neighbors {
			fields := []table.Field{
				{Title: "hostname", Text: found.host}, {Title: "port", Text: n.localPort},
				{Title: "remote_hostname", Text: n.name}, {Title: "remote_port", Text: n.port},
				{Title: "remote_chassis_id", Text: n.chassisID}, {Title: "remote_ip", Text: n.ip},
				{Title: "speed", Text: n.rate}, {Title: "duplex", Text: n.duplex},
			}
			if err := t.Add(n.object, fields...); err != nil {
				return err
			}
		}
	}
	return nil
}
