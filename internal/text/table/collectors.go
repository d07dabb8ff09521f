package table

// A collector is what is known of one tool's exports. Each list of titles holds
// alternatives, of which a row's first that is set counts. They are matched by their
// letters and digits alone, in any case.
type collector struct {
	name string
	// headerPattern matches a header, with its titles joined by commas, that is surely this tool's.
	headerPattern        string
	source, destination  string
	bytes, reverse       string // from the source to the destination, and back
	start, end, duration string
	unreliableEnd        string // may be when the tool ran, and not when the traffic did
	sampling             string // what the counts are yet to be multiplied by
	verdict, rejected    string // rows with this value in that column carried nothing
	observer             string // together these name one of several that may log the same flow
	exporter             string // where several see one flow, that cannot be told
	flowID               string // rows that share one hold running totals
	flags, packets       string // TCP's, for the signs of missing traffic

	footer      string // starts the lines that follow the records
	linePattern string // matches a line of its text in columns
	phrases     string // the titles in that text that have spaces
	header      string // the titles of such a text that has none
	notData     string // matches the lines above each of tshark's tables
	cutsDigits  bool   // its numbers are whole, cut short and not rounded, and grouped as the locale has it
	exactly     string // says how to export amounts with all their digits
}

// translatedTitles name a flow's destination after NAT, in any tool's export.
const translatedTitles = "dst4xltip dst6xltip xdstipaddr xdstipaddrport xda xdstaddr postnatipdst postnatdstip " +
	"postnatdestinationipv4address postnatdestinationipv6address destinationnatip natdstip natdestinationip"

// collectors holds the more particular of two tools first.
var collectors = []collector{{
	// "In" is the flow's own direction. nfcapd has applied the sampling that it knew of.
	name: "nfdump", headerPattern: `(?i)\b(ibyt|src[46]_addr|firstSeen|Src IP Addr)\b`,
	source:      "sa src4addr src6addr srcaddr srcipaddr srcipaddrport",
	destination: "da dst4addr dst6addr dstaddr dstipaddr dstipaddrport",
	bytes:       "ibyt inbytes inbyte bytes", reverse: "obyt outbytes outbyte",
	start: "ts first tfirst firstseen datefirstseen dateflowstart eventtime",
	end:   "te last tlast lastseen datelastseen dateflowend", duration: "td duration",
	exporter: "ra ip4router ip6router", flags: "flg tcpflags", packets: "ipkt inpackets",
	footer: `^(Summary|No matching flows|No matched flows)`,
	linePattern: `Src IP Addr.*Dst IP Addr|` +
		`^\d{4}-\d\d-\d\d [\d:.]+ +[\d:.]+ +\S+ +\S+[:.]\d+ +-> +\S+[:.][\d.]+( +[\d.]+( [MGT])?){3}$`,
	phrases: `Date (first seen|last seen|flow start|flow end|flow received)|Event time|` +
		`(X-)?(Src|Dst) (IP Addr(:Port)?|Pt|AS|Net|Vlan|MAC Addr)|(In|Out) (Byte|Pkt)|(Router|Next-hop) IP`,
	header:  "Date first seen,Duration,Proto,Src IP Addr:Port,Dst IP Addr:Port,Packets,Bytes,Flows",
	exactly: "give nfdump -N",
}, {
	// It reports a sampling rate of 1 where it has renormalised the counts itself. Its
	// stamp_inserted and stamp_updated are no times of traffic: they are the start of a bin,
	// and the moment of writing.
	name: "pmacct", headerPattern: `\b(ip_src|net_src)\b|\bSRC_(IP|NET)\b.*\bPACKETS\b.*\bBYTES\b`,
	source: "ipsrc srcip netsrc srcnet", destination: "ipdst dstip netdst dstnet",
	bytes: "bytes", sampling: "samplingrate",
	start: "timestampstart timestampmin", end: "timestampend timestampmax", unreliableEnd: "timestampmax",
	exporter: "peeripsrc peersrcip", footer: `^For a total of`,
}, {
	// Its bytes are those of the samples. Version 1 has the titles without underscores.
	name:          "goflow2",
	headerPattern: `(?i)\b(time_?received|time_?flow_?start|sampler_?address)|\btype\b.*\bsampling_?rate\b`,
	source:        "srcaddr", destination: "dstaddr", bytes: "bytes", sampling: "samplingrate", exporter: "sampleraddress",
	start: "timeflowstartns timeflowstartms timeflowstart timereceivedns timereceived",
	end:   "timeflowendns timeflowendms timeflowend",
}, {
	// The ip_bytes are as seen on the wire. The others are payload, and are unset
	// for a connection that was never established.
	name: "Zeek", headerPattern: `\bid[._]orig_h\b`,
	source: "idorigh", destination: "idresph", bytes: "origipbytes origbytes", reverse: "respipbytes respbytes",
	start: "ts", duration: "duration",
}, {
	name: "Argus", headerPattern: `\bSrcBytes\b.*\bDstBytes\b`,
	source: "srcaddr", destination: "dstaddr", bytes: "srcbytes", reverse: "dstbytes",
	start: "starttime", end: "lasttime", duration: "dur",
}, {
	// It reports each open flow again and again, with its totals so far.
	name: "Packetbeat", headerPattern: `\bflow\.final\b`,
	source: "sourceip", destination: "destinationip", bytes: "sourcebytes", reverse: "destinationbytes",
	start: "eventstart", end: "eventend", flowID: "flowid",
},
	aws(`^2 `, ""),
	aws(`^\d{4}-\S+Z 2 `, "exported,"), // CloudWatch puts a time before each line
	{
		name: "Wireshark", headerPattern: `(?i)\bAddress A\b`,
		source: "addressa", destination: "addressb", bytes: "bytesab", reverse: "bytesba",
		start: "relstart absstart", duration: "duration",
	}, {
		// The counts under <- come first.
		name: "tshark", headerPattern: `(?i)\bAddress A\b`,
		source: "addressa", destination: "addressb", bytes: "bytesab", reverse: "bytesba",
		start: "start", duration: "duration",
		linePattern: `^\S+ +<-> \S+ +\d+ +\d|^Filter:<No Filter>$`,
		notData:     `^(\||Filter:|\S+ Conversations$)`, cutsDigits: true,
		header:  "Address A,Address B,Frames B → A,Bytes B → A,Frames A → B,Bytes A → B,Frames,Bytes,Start,Duration",
		exactly: "tshark -T fields gives exact ones",
	}, {
		name: "tshark", headerPattern: `\bframe\.len\b`,
		source: "ipsrc ipv6src", destination: "ipdst ipv6dst", bytes: "framelen",
		start: "frametimeepoch frametimerelative",
	},
}

// aws describes VPC flow logs. Lines without a header start with a pattern, and have some
// titles before those of the default format.
func aws(lineStart, titles string) collector {
	return collector{
		// The pkt- addresses are the packet's own, where the others are an interface's on the way.
		name: "AWS VPC",
		headerPattern: `(?i)\b(interface.?id|log.?status|account.?id|vpc.?id|pkt.srcaddr|flow-direction)\b|` +
			`\bsrcaddr\b.*\baction\b`,
		source: "pktsrcaddr srcaddr", destination: "pktdstaddr dstaddr", bytes: "bytes", start: "start", end: "end",
		verdict: "action", rejected: "REJECT", observer: "interfaceid flowdirection",
		linePattern: lineStart + `\S+ eni-\w+( \S+){11}$`,
		header: titles + "version,account-id,interface-id,srcaddr,dstaddr,srcport,dstport," +
			"protocol,packets,bytes,start,end,action,log-status",
	}
}

// nfdump -q -o csv has no header. In version 1.7.1 it starts with these columns.
const (
	bareNfdumpRow    = `^(\d{4}-\d\d-\d\d [\d:.]+,){2}[\d.]+,([\da-f:.]+,){2}[\d.]+,[\d.]+,\w+ *,[.A-Z]{6,8},(\d+,){6}`
	bareNfdumpTitles = "ts,te,td,sa,da,sp,dp,pr,flg,fwd,stos,ipkt,ibyt,opkt,obyt"
)
