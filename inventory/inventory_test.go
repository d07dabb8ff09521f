package inventory

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/dot-gorst/dot-gorst/dotio"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

func textFile(name, text string) []File {
	if text == "" {
		return nil
	}
	return []File{{name, strings.NewReader(text)}}
}

// An example's want has the statements of the result that have attributes or are edges, without quotes.
type example struct{ name, cables, hosts, want, notice string }

func check(t *testing.T, examples []example) {
	for _, e := range examples {
		t.Run(e.name, func(t *testing.T) {
			result, err := Import(textFile("sw1.json", e.cables), Options{Hosts: textFile("hosts", e.hosts)})
			if err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(strings.Split(e.want, "; "), statements(result)); diff != "" {
				t.Errorf("-want +got:\n%s", diff)
			}
			notices := strings.Join(result.Notices, "\n")
			if !strings.Contains(notices, e.notice) || e.notice == "" && notices != "" {
				t.Errorf("notices %q, want %q", notices, e.notice)
			}
			readBack(t, result)
		})
	}
}

func statements(result *Result) (list []string) {
	brief := strings.NewReplacer(`"`, "", ";", "", "src_port=", "", "dst_port=", "")
	for line := range strings.Lines(string(result.DOT)) {
		if strings.Contains(line, " [") || strings.Contains(line, " -- ") {
			list = append(list, strings.TrimSpace(brief.Replace(line)))
		}
	}
	return list
}

// readBack checks that the planner's reader finds what was written, and understands every value.
func readBack(t *testing.T, result *Result) {
	documents, err := dotio.Read(bytes.NewReader(result.DOT), "imported", dotio.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	d := documents[0]
	n := d.Network
	if len(n.Hosts) != result.Hosts || len(n.Cables) != result.Cables || len(n.Candidates) != result.Candidates {
		t.Errorf("read back %d hosts, %d cables and %d candidates from\n%s",
			len(n.Hosts), len(n.Cables), len(n.Candidates), result.DOT)
	}
	for _, notice := range d.Notices {
		if strings.Contains(notice, "not used") {
			t.Error(notice)
		}
	}
}

func TestTitlesOfEachTool(t *testing.T) {
	var examples []example
	for _, titles := range []string{
		"a,a_port,b,b_port", "Device A,Termination A,Device B,Termination B", "Side A,Termination A,Side B,Termination B",
		"Device A,Interface A,Device B,Interface B", "side_a_device,side_a_name,side_b_device,side_b_name",
		"hostname,ifName,remote_hostname,remote_port", "dns,port,remote_id,remote_port",
		"left_dns,left_port,right_name,right_port",
		"Switch,Local Interface,Neighbor,Neighbor Port", "from,from port,to,to port", "host1,port1,host2,port2",
		"src,srcport,dst,dstport",
		"A End,A Port,Z End,Z Port",
		"termination_a__device__name,termination_a__name,termination_b__device__name,termination_b__name",
	} {
		examples = append(examples, example{name: titles, cables: titles + "\nx,e1,y,e2\n", want: "x -- y [e1, e2]"})
	}
	check(t, examples)
}

func TestColumnsBecomeAttributes(t *testing.T) {
	check(t, []example{
		{name: "units",
			cables: "a,b,Speed (Gbit/s),Distance [ft],delay_ms,Cost (€),ospf_cost,Owner Team\nx,y,2.5,30,1.5,900,10,ops",
			want:   "x -- y [bandwidth=2.5G, length=30ft, delay=1.5ms, price=900, metric=10, owner_team=ops]"},
		{name: "decimal commas", cables: "a;b;km;price\nx;y;11,8;1.250,50 €", want: "x -- y [length=11.8km, price=1250.5€]"},
		{name: "thousands", cables: "a,b,price\nx,y,\"$9,200\"", want: "x -- y [price=$9200]", notice: "thousands separator"},
		{name: "a cell's own unit wins", cables: "a,b,mbps\nx,y,10G", want: "x -- y [bandwidth=10G]"},
		{name: "a saturated ifSpeed", cables: "a,b,ifSpeed,ifHighSpeed\nx,y,4294967295,25000", want: "x -- y [bandwidth=25G]"},
		{name: "a vendor's rate", cables: "a,b,speed\nx,y,100baseT/Half", want: "x -- y [bandwidth=100M, duplex=half]"},
		{name: "a bare rate", cables: "a,b,speed\nx,y,1000", want: "x -- y [bandwidth=1000]", notice: "no unit"},
		{name: "inches", cables: "a,b,length,length_unit\nx,y,100,Inches", want: "x -- y [length=2.54m]"},
		{name: "no rate", cables: "a,b,speed,link\nx,y,quick,L12", want: "x -- y [bandwidth_text=quick, link_text=L12]",
			notice: `"quick"`},
		{name: "no price", cables: "a,b,price_per_km,cost\nx,y,3,4", want: "x -- y [price_per_km=3, cost=4]"},
		{name: "Graphviz's names", cables: "ID,a,b,Color,weight,style\n7,x,y,2196f3,3,invis",
			want: "x -- y [cable_id=7, cable_color=2196f3, cable_weight=3, cable_style=invis]"},
		{name: "each end's columns", cables: "a,b,Site A,Site B,a_speed,b_speed\nx,y,east,west,10G,1G",
			want: "x [site=east]; y [site=west]; x -- y [bandwidth=1G]"},
		{name: "statuses", cables: "a,b,status\nx,y,Planned\nx,z,Decommissioning\ny,z,down",
			want:   "x -- z [status=Decommissioning]; x -- y [candidate=true]",
			notice: "left out, as down or no longer seen: y -- z"},
		{name: "hosts", cables: "a,b\nx,y",
			hosts: "device_id,hostname,Latitude,lng,community,authpass,ignore,location\n1,x,44.5,-93,s,s,1,lab",
			want:  "x [lat=44.5, lon=-93, site=lab]; x -- y"},
	})
}

const neighborTitles = "hostname,port,remote_hostname,remote_port\n"

func TestACableIsWrittenOnce(t *testing.T) {
	check(t, []example{
		{name: "spellings", cables: neighborTitles + "x,Gi0/1,y,GigabitEthernet0/2\ny,Gi0/2,x,gig0/1\ny,Gi0/2,x,Gi0/1",
			want: "x -- y [Gi0/1, Gi0/2]"},
		{name: "indexes", cables: neighborTitles + "x,ge-0/0/1,y,527\ny,ge-0/0/2,x,513", want: "x -- y [ge-0/0/1, ge-0/0/2]"},
		{name: "units", cables: neighborTitles + "x,ge-0/0/1,y,ge-0/0/2.0\ny,ge-0/0/2,x,ge-0/0/1.0",
			want: "x -- y [ge-0/0/1, ge-0/0/2]"},
		{name: "MAC addresses", cables: neighborTitles + "x,e1,y,02:00:5e:00:00:01\ny,e2,x,0200.5e00.0002",
			want: "x -- y [e1, e2]"},
		{name: "a description", cables: neighborTitles + "x,e1,y,uplink\ny,e2,x,e1", want: "x -- y [e1, e2]",
			notice: "differ in a port"},
		{name: "numbered ports", cables: neighborTitles + "x,1,y,4\nx,2,y,3\ny,3,x,2\ny,4,x,1",
			want: "x -- y [1, 4]; x -- y [2, 3]"},
		{name: "numbered ports seen once", cables: neighborTitles + "x,1,y,4\ny,3,x,2", want: "x -- y [1, 4]; x -- y [2, 3]"},
		{name: "a bond beside its members", cables: neighborTitles + "x,Po1,y,Po1\nx,e1,y,e1", want: "x -- y [e1, e1]"},
		{name: "no ports", cables: "a,b\nx,y\ny,x\nx,y", want: "x -- y; x -- y"},
		{name: "no ports and two rates", cables: "a,b,gbps\nx,y,1\ny,x,10",
			want: "x -- y [bandwidth=1G]; x -- y [bandwidth=10G]"},
		{name: "a candidate in a cable's ports", cables: "a,a_port,b,b_port,status\nx,1,y,1,\nx,1,y,1,planned",
			want: "x -- y [1, 1]; x -- y [1, 1, candidate=true]"},
		{name: "a breakout", cables: "a,a_port,b,b_port\nx,q1,y,e1\nx,q1,y,e2", want: "x -- y [q1, e1]; x -- y [q1, e2]",
			notice: "x:q1"},
		{name: "the worse rate", cables: "a,a_port,b,speed\nx,1,y,10G\nx,1,y,1G", want: "x -- y [1, bandwidth=1G]",
			notice: "worse bandwidth"},
	})
}

func TestDirectionsSurviveTurning(t *testing.T) {
	for text, want := range map[string]string{
		"a,b,mbps,metric\ny,x,100/20,1/2":            "x -- y [bandwidth=20M/100M, metric=2/1]",
		"host,neighbor,metric\ny,x,100\nx,y,10":      "x -- y [metric=10/100]",
		"a,b,speed\ny,x,2x10G":                       "x -- y [bandwidth=20G]",
		"a,b,speed\nx,y,100M/20M\ny,x,20Mbps/100M\n": "x -- y [bandwidth=100M/20M]",
		"a,b,speed\ny,x,100 Mbit/s / 20 Mbit/s\n":    "x -- y [bandwidth=20M/100M]",
	} {
		result, err := Import(textFile("f", text), Options{})
		if err != nil || !slices.Equal(statements(result), []string{want}) {
			t.Errorf("%q gave %v, %q", text, err, statements(result))
		}
	}
}

func TestNamesMatch(t *testing.T) {
	check(t, []example{
		{name: "case and domain", cables: "a,b\nSW1,y\nsw1.example.org.,z\nsw1.example,y2", hosts: "name\nsw1.example.org",
			want: "sw1.example.org -- y; sw1.example.org -- y2; sw1.example.org -- z", notice: "SW1 = sw1.example.org"},
		{name: "the listed spelling", cables: "a,b\nsw1.example.org,y", hosts: "name\nSw1", want: "Sw1 -- y", notice: "one host"},
		{name: "two domains", cables: "a,b\nsw.east,sw.west\nsw,y", want: "sw -- y; sw.east -- sw.west",
			notice: "several domains"},
		{name: "cabled to each other", cables: "a,b\nrack,rack.tor", want: "rack -- rack.tor"},
		{name: "numbered", cables: "a,b\nsw1,x\nsw1.2,x", want: "sw1 -- x; sw1.2 -- x"},
		{name: "a serial number", cables: "a,b\nx,n9k(FDO12345ABC)", want: "n9k -- x"},
		{name: "polled by address", cables: "hostname,sysName,ifName,remote_hostname\n10.0.0.1,x,e1,y\n10.0.0.2,y,e2,x",
			want: "x [ip=10.0.0.1]; y [ip=10.0.0.2]; x -- y [e1, e2]", notice: "10.0.0.1 = x"},
		{name: "Netdisco's ports",
			cables: "ip,port,remote_ip,remote_id,remote_port\n10.0.0.1,e1,10.0.0.2,y,e2\n10.0.0.2,e2,10.0.0.1,x,e1",
			want:   "x [ip=10.0.0.1]; y [ip=10.0.0.2]; x -- y [e1, e2]", notice: "10.0.0.1 = x"},
		{name: "a default name", cables: "hostname,sysName,neighbor\np,Switch,x\nq,Switch,x\nx,x,Switch",
			want: "p -- x; q -- x; Switch -- x"},
		{name: "a default name of hosts that are polled by address",
			cables: "hostname,sysName,neighbor\n10.0.0.1,Switch,x\n10.0.0.2,Switch,x",
			want:   "10.0.0.1 -- x; 10.0.0.2 -- x"},
	})
}

const panelTitles = "side_a_device,side_a_type,side_a_name,side_b_device,side_b_type,side_b_name,length,status\n"

func TestPanelsAreTraced(t *testing.T) {
	check(t, []example{
		{name: "two panels",
			cables: panelTitles + "x,interface,e1,p 1,frontport,1,2m,\nq,rearport,R07,p 1,rearport,1,0.1km,planned\n" +
				"y,interface,e2,q,frontport,F7,3m,\nq,rearport,R8,p 1,rearport,2,0.1km,",
			want: "x -- y [e1, e2, length=105m, srlg=p_1 q, candidate=true]", notice: "traced through"},
		{name: "cassettes",
			cables: panelTitles + "x,interface,e1,p,frontport,1\nx,interface,e2,p,frontport,2\n" +
				"p,rearport,MPO1,q,rearport,MPO1\n" +
				"q,frontport,2,y,interface,e1\nq,frontport,1,z,interface,e1",
			want: "x -- y [e2, e1, srlg=p q]; x -- z [e1, e1, srlg=p q]", notice: "traced through"},
		{name: "a dead end",
			cables: panelTitles + "x,interface,e1,p,frontport,1\np,rearport,2,y,interface,e1\nx,interface,e2,y,interface,e2",
			want:   "x -- y [e2, e2]", notice: "missing or unclear: x:e1 -- p:1"},
		{name: "by role", cables: "a,a_port,b,b_port\nx,e1,p,3\np,3,y,e2", hosts: "name,role\np,Patch Panel",
			want: "x -- y [e1, e2, srlg=p]", notice: "traced through"},
		{name: "by names of ports", cables: "a,a_port,b,b_port\nx,e1,p,Front 3\np,Rear 3,y,e2", want: "x -- y [e1, e2, srlg=p]",
			notice: "traced"},
		{name: "by its name", cables: "a,a_port,b,b_port\nx,e1,PP-1,3\nPP-1,3,y,e2", want: "x -- y [e1, e2, srlg=PP-1]",
			notice: "traced"},
		{name: "no panel", cables: "a,a_port,b,b_port\nx,e1,pp-1,3\npp-1,4,y,e2", want: "pp-1 -- x [3, e1]; pp-1 -- y [4, e2]"},
		{name: "a solar panel", cables: "a,b\nx,y", hosts: "name,role\nx,solar panel", want: "x [role=solar panel]; x -- y"},
		{name: "power", cables: panelTitles + "x,dcim.powerport,1,pdu,dcim.poweroutlet,1\nx,interface,e1,y,interface,e1",
			want: "x -- y [e1, e1]", notice: "power or console"},
	})
}

func TestJSONOfEachTool(t *testing.T) {
	const (
		x       = `{"object_type":"dcim.interface","object_id":1,"object":{"id":1,"name":"e1","device":{"id":1,"name":"x"}}}`
		y       = `{"object_type":"dcim.interface","object_id":2,"object":{"id":2,"name":"e2","device":{"id":2,"name":"y"}}}`
		circuit = `{"object_type":"circuits.circuittermination","object":{"term_side":"%s","circuit":{"cid":"C 7"}}}`
		napalm  = `{"e1":[{"hostname":"y","port":"e2"}],"e2":[]}`
	)
	netbox := func(a, b, more string) string {
		return fmt.Sprintf(`{"url":"u","a_terminations":[%s],"b_terminations":[%s],"tags":[]%s}`, a, b, more)
	}
	check(t, []example{
		{name: "records", cables: `[{"a":"x","b":"y","mbps":100,"keep":true}]`, want: "x -- y [bandwidth=100M, keep=true]"},
		{name: "NetBox",
			cables: `{"count":2,"next":"more","results":[` + netbox(x, y, `,"status":{"value":"planned","label":"Planned"},`+
				`"length":5.0,"length_unit":{"value":"m","label":"Meters"},"custom_fields":{"price":40,"duct":null}`) + `]}`,
			want:   "x -- y [e1, e2, length=5m, price=40, candidate=true]",
			notice: "the API has 2 records, and the pages given hold 1"},
		{name: "a circuit", cables: netbox(x, fmt.Sprintf(circuit, "A"), "") + netbox(fmt.Sprintf(circuit, "Z"), y, ""),
			want: "x -- y [e1, e2, srlg=C_7]", notice: "traced through"},
		{name: "Nautobot",
			cables: `{"count":1,"next":null,"results":[{"termination_a_type":"dcim.interface","termination_a_id":"1c",` +
				`"termination_b_type":"dcim.interface",` +
				`"termination_a":{"name":"e1","type":{"value":"1000base-t"},"device":{"name":"x"}},` +
				`"termination_b":{"name":"e2","device":{"name":"y"}},` +
				`"status":{"id":"5e","name":"Connected"},"length":3,"length_unit":"ft"}]}`,
			hosts: `{"results":[{"name":"x","role":{"id":"1","name":"leaf"},"location":{"name":"lab"},"tags":[{"name":"t"}],` +
				`"primary_ip4":{"address":"10.0.0.1/24"}}]}`,
			want: "x [role=leaf, site=lab, ip=10.0.0.1/24]; x -- y [e1, e2, length=3ft]"},
		{name: "one device with a list", cables: "a,b\nx,y",
			hosts: `{"status":"ok","devices":[{"hostname":"x","os":"ios"}],"count":1}`,
			want:  "x [os=ios]; x -- y"},
		{name: "NAPALM", cables: napalm, want: "sw1 -- y [e1, e2]", notice: "named after their files: sw1"},
		{name: "NAPALM by host", cables: `{"x":{"get_lldp_neighbors":` + napalm + `},"z":{}}`, want: "x -- y [e1, e2]"},
		{name: "NAPALM with facts",
			cables: `{"get_facts":{"hostname":"x","interface_list":["e1"]},"get_lldp_neighbors":` + napalm + `}`,
			want:   "x -- y [e1, e2]"},
		{name: "NAPALM in detail", cables: `{"x":{"e1":[{"parent_interface":"","remote_system_name":"y","remote_port":"e2",` +
			`"remote_chassis_id":"02:00:5E:00:00:01","remote_system_capab":["bridge"]}]}}`, want: "x -- y [e1, e2]"},
		{name: "lldpd with its chassis",
			cables: `{"lldp":{"interface":{"e1":{"via":"LLDP","chassis":{"id":{"type":"mac","value":"02:00:5e:00:00:01"}},` +
				`"port":{"id":{"type":"ifname","value":"e2"},"auto-negotiation":{"current":"100BaseTXHD - 2 pair"}}}}}}` +
				`{"local-chassis":{"chassis":{"x":{"descr":"Linux"}}}}`,
			want: "02:00:5e:00:00:01 -- x [e2, e1, bandwidth=100M, duplex=half]"},
	})
}

// The samples are what lldpd wrote in three network namespaces, one of them in the format json0.
func TestEachHostOfARealLab(t *testing.T) {
	const first, second = "core.lab.example -- leaf1.lab.example", "core.lab.example -- leaf2.lab.example"
	want := []string{
		first + " [swp1, eth0, bandwidth=10G]", first + " [swp2, eth1, bandwidth=10G]",
		second + " [swp3, eth0, bandwidth=10G]",
	}
	for _, hosts := range []string{"core", "leaf1 leaf2", "leaf2 core leaf1"} {
		var files []File
		for host := range strings.FieldsSeq(hosts) {
			text, err := os.ReadFile("../examples/import/lldpd/" + host + ".json")
			if err != nil {
				t.Fatal(err)
			}
			files = append(files, textFile(host+".lab.example.json", string(text))...)
		}
		result, err := Import(files, Options{})
		if err != nil {
			t.Fatal(err)
		}
		if got := statements(result); !slices.Equal(got[max(len(got)-len(want), 0):], want) || result.Cables != len(want) {
			t.Errorf("%s gave\n%s", hosts, result.DOT)
		}
	}
}

func TestRefusalsGiveTheRemedy(t *testing.T) {
	for text, want := range map[string]string{
		`{"links":[{"id":1,"local_port_id":2,"remote_hostname":"y"}]}`: "FROM links l JOIN ports",

		"neighbour_id,device_id,port_id,remote_hostname,remote_port\n1,2,3,y,e1":           "FROM neighbours n",
		"termination_a_type,termination_a_id,termination_b_type,termination_b_id\ni,1,i,2": "?depth=2",
		"ID,Termination A,Termination B\n1,e1,e2":                                          "Device A",
		"Port,Neighbor IP,Neighbor DNS\ne1,10.0.0.1,y":                                     "FROM device_port",

		"Device A,Termination A,Device B,Termination B\nx,q1,\"y,z\",\"e1,e1\"": "lldp.json:2:1: this cable ends on several",
		"name,site\nx,y":                        "goes after --hosts",
		"host,port,in,out\nx,e1,1,2":            "goes after --counters",
		"here,there\na,b\nb,c":                  `(the titles are "here", "there")`,
		"graph { a -- b }":                      "DOT already",
		"a,b\nx,\n":                             "no cable between two hosts; left out, as an end has no host: lldp.json:2:1",
		`{"e1":[{"hostname":"y","port":"e2"}]}`: "whose neighbours",
		`[{"a":"x","b":"y"},{"a"`:               "cut off",
	} {
		if _, err := Import(textFile("lldp.json", text), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", text, err, want)
		}
	}
}

func TestUsersTextStaysText(t *testing.T) {
	for _, text := range []string{
		`say "hi"`, `a"]; c -- b [x="`, "<b>x</b>", "node", `C:\N`, "two\nlines", "#1", "a:b", "Köln", "-1.", "/* c",
	} {
		cell := `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
		result, err := Import(textFile("f", fmt.Sprintf("a,a_port,b,note\n%s,%[1]s,zz,%[1]s\n", cell)), Options{})
		if err != nil {
			t.Fatalf("%q: %v", text, err)
		}
		graphs, err := dot.Parse(&source.File{Text: string(result.DOT)}, dot.Presets{})
		if err != nil {
			t.Fatal(err)
		}
		g := graphs[0]
		e := g.Edges.At(0)
		if len(g.Nodes) != 2 || g.Nodes[0].Text != text || e.Get("src_port") != text || e.Get("note") != text {
			t.Errorf("%q gave\n%s", text, result.DOT)
		}
	}
	if label, _ := readLabel(`R&D &lt; \N`, ""); label != `R&D &amp;lt; \\N` {
		t.Error(label)
	}
}

// Random networks are listed as neighbour tables would: from one end or both, in any order and spelling.
func TestNeighborTablesGiveTheTrueCables(t *testing.T) {
	random := rand.New(rand.NewPCG(24, 1))
	for range 200 {
		var truth, seen []string
		var used [6]int
		for range 1 + random.IntN(12) {
			order := random.Perm(len(used))
			a, b := order[0], order[1]
			used[a], used[b] = used[a]+1, used[b]+1
			truth = append(truth, fmt.Sprintf("sw%d,Gi0/%d,sw%d,Gi0/%d", a, used[a], b, used[b]))
			for range 1 + random.IntN(3) {
				far := []string{"sw%d,Gi0/%d", "SW%d,GigabitEthernet0/%d", "sw%d.example.org,gig0/%d"}[random.IntN(3)]
				seen = append(seen, fmt.Sprintf("sw%d,Gi0/%d,"+far, a, used[a], b, used[b]))
				a, b = b, a
			}
		}
		random.Shuffle(len(seen), func(i, j int) { seen[i], seen[j] = seen[j], seen[i] })
		imported := func(text string) string {
			result, err := Import(textFile("f", text), Options{Hosts: textFile("h", "name\nsw0\nsw1\nsw2\nsw3\nsw4\nsw5")})
			if err != nil || result.Cables != len(truth) {
				t.Fatalf("%v, or not %d cables, from\n%s", err, len(truth), text)
			}
			return strings.NewReplacer("GigabitEthernet", "Gi", "gig", "Gi").Replace(string(result.DOT))
		}
		want := imported("a,a_port,b,b_port\n" + strings.Join(truth, "\n"))
		got := imported(neighborTitles + strings.Join(seen, "\n"))
		if diff := cmp.Diff(want, got); diff != "" {
			t.Fatal(diff)
		}
	}
}

func FuzzImport(f *testing.F) {
	f.Add("a,a_port,b,b_port,mbps,status\nm,p1,n,p1,1000,planned\nm,p2,pp1,front 1,,\npp1,rear 1,n,p2,,\n")
	f.Add(`[{"hostname":"m","ifName":"p1","remote_hostname":"n","remote_port":"p1"}]`)
	f.Fuzz(func(t *testing.T, text string) {
		result, err := Import([]File{{Name: "cables", Reader: strings.NewReader(text)}}, Options{})
		if err != nil {
			return
		}
		if _, err := dotio.Parse(bytes.NewReader(result.DOT), "imported", dotio.ReadOptions{}); err != nil {
			t.Errorf("%v in\n%s", err, result.DOT)
		}
	})
}
