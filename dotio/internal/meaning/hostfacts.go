package meaning

import (
	"cmp"
	"encoding/hex"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/dot-gorst/dot-gorst/dotio/internal/ends"
	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
	"github.com/dot-gorst/dot-gorst/network"
)

func (r *reader) readHostFacts() {
	for node, site := range clusterSites(r.Graph) {
		if host := r.HostOf[node]; host >= 0 {
			r.factsOf(int(host)).Site = site
		}
	}
	var v values
	for host := range r.NodeOf {
		node := r.Node(host)
		r.readSpeeds(host, node)
		if label := tellingLabel(node); label != "" {
			r.factsOf(host).Label = label
		}
		v.read(node.Attrs)
		v[fieldCapacity] = nil // here it is the limit
		if !v.hasFacts() {
			continue
		}
		facts := r.factsOf(host)
		facts.Site, facts.Groups = cmp.Or(v.text(fieldSite), facts.Site), groupsOf(v.text(fieldGroups))
		facts.Role, facts.Stack = roleOf(&v), v.text(fieldStack)
		facts.NoTransitByRole = r.isEndByRole(&v)
		facts.Place, facts.MAC = r.readPlace(&v), r.readMAC(v[fieldMAC])
		const notPriority = "is not a bridge priority; write a whole number from 0 to 65535"
		if priority, ok := r.readWhole(v[fieldPriority], 0, math.MaxUint16, notPriority, "stp"); ok {
			facts.STPPriority = &priority
		}
	}
}

// tellingLabel returns the first line of a node's label, unless its name says as much.
func tellingLabel(node *dot.Node) string {
	const longest = 30
	lines := labelLines(node)
	if lines == nil {
		lines = []string{node.Get("name")} // as in files that were GML or GraphML
	}
	for _, line := range lines {
		line = strings.TrimSpace(line)
		said, name := keyOf(line), keyOf(stored.NameOf(node))
		switch {
		case said == "":
		case strings.Contains(line, `\N`), ends.IsRecord(node),
			strings.HasPrefix(said, name) && len(name) > 1, strings.Contains(name, said):
			return ""
		default:
			return source.Shorten(line, longest)
		}
	}
	return ""
}

// keyOf returns the letters and digits of a text, in lower case.
func keyOf(text string) string {
	separates := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	return strings.Join(strings.FieldsFunc(strings.ToLower(text), separates), "")
}

func (r *reader) isEndByRole(v *values) bool {
	return !r.IgnoreRoles && v[fieldTransit] == nil && isEndRole(roleOf(v))
}

func (r *reader) applyRoles() {
	net := r.Network
	net.AnyRoles = r.IgnoreRoles
	var ends []int
	for host, facts := range net.HostFacts {
		if facts != nil && facts.NoTransitByRole {
			net.Hosts[host].NoTransit, ends = true, append(ends, host)
		}
		if facts != nil && facts.Role != "" && !r.IgnoreRoles {
			r.use("roles, which a new link may join only as a cable does today")
		}
	}
	if ends != nil {
		r.notice("forwarding nothing, by role: %s (set transit=true, or use --roles ignore)", words.ListOf(ends, net.HostName))
	}
}

// readSpeeds takes the speeds that a host states, or else those that an earlier
// plan knew from the cables it replaced.
func (r *reader) readSpeeds(host int, node *dot.Node) {
	for _, name := range [...]string{r.CapacityAttr, "capacity", "ports", stored.Speeds} {
		a := node.FindFold(name)
		if a == nil {
			continue
		}
		groups := parsePortGroups(strings.TrimSpace(a.Text))
		if groups == nil {
			continue
		}
		var speeds []network.PortGroup
		for _, g := range groups {
			speeds = append(speeds, network.PortGroup{Count: g.count, Speed: r.takeRate(a, g.speed)})
		}
		r.factsOf(host).Speeds = slices.DeleteFunc(speeds, func(g network.PortGroup) bool { return g.Speed == 0 })
		r.factsOf(host).SpeedsAssumed = name == stored.Speeds
		return
	}
}

func (r *reader) readPlace(v *values) *network.Place {
	lat, hasLat := r.readNumber(v[fieldLat], -90, 90, "is not a latitude; write degrees from -90 to 90", "length", "delay")
	lon, hasLon := r.readNumber(v[fieldLon], -180, 360, "is not a longitude; write degrees from -180 to 180", "length", "delay")
	if !hasLat || !hasLon {
		return nil
	}
	return &network.Place{Lat: lat, Lon: lon}
}

var macSeparators = strings.NewReplacer(":", "", "-", "", ".", "", " ", "")

func (r *reader) readMAC(a *dot.Attr) string {
	if a == nil {
		return ""
	}
	const macBytes = 6
	address, err := hex.DecodeString(macSeparators.Replace(a.Text))
	if err != nil || len(address) != macBytes {
		r.passOver(a, `is not a MAC address; write one such as "02:00:5e:10:00:01"`, "stp")
		return ""
	}
	return hex.EncodeToString(address)
}

// clusterName returns a cluster's name without the word that makes it one.
func clusterName(s *dot.Subgraph) string {
	const word = "cluster"
	if len(s.Text) > len(word) && strings.EqualFold(s.Text[:len(word)], word) {
		return strings.TrimLeft(s.Text[len(word):], "_- ")
	}
	return s.Text
}

// clusterSites gives each node in a cluster the name of its innermost one. Of two
// side by side, the first counts, as in Graphviz.
func clusterSites(g *dot.Graph) map[int32]string {
	sites, depths, taken := map[int32]string{}, map[int32]int{}, map[string]int{}
	var visit func(s *dot.Subgraph, site string, depth int)
	visit = func(s *dot.Subgraph, site string, depth int) {
		if s != g.Root && s.IsCluster() {
			site, depth = cmp.Or(clusterName(s), "cluster"), depth+1
			taken[site]++
			if taken[site] > 1 {
				site += " (" + strconv.Itoa(taken[site]) + ")"
			}
		}
		for _, m := range s.Members {
			if depth > 0 && depth > depths[m.Node] {
				sites[m.Node], depths[m.Node] = site, depth
			}
		}
		for _, child := range s.Children {
			visit(child, site, depth)
		}
	}
	visit(g.Root, "", 0)
	return sites
}
