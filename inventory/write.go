package inventory

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/dot"
)

// write gives each host and each cable a line: the hosts, then today's cables, then the candidates.
func write(hosts []*host, cables []cable) *Result {
	var out bytes.Buffer
	out.WriteString("graph network {\n")
	for _, h := range hosts {
		writeStatement(&out, dot.Spell(h.name), h.attrs)
	}
	candidates := slices.DeleteFunc(slices.Clone(cables), func(c cable) bool { return !c.isCandidate() })
	cables = slices.DeleteFunc(cables, cable.isCandidate)
	for _, group := range [][]cable{cables, candidates} {
		if len(group) > 0 {
			out.WriteByte('\n')
		}
		for _, c := range group {
			// Graphviz would take host:port for a place on the node's shape, and warn that there is none.
			ports := attrs{{"src_port", c.ends[0].port}, {"dst_port", c.ends[1].port}}
			edge := dot.Spell(c.ends[0].host.name) + " -- " + dot.Spell(c.ends[1].host.name)
			writeStatement(&out, edge, append(ports, c.attrs...))
		}
	}
	out.WriteString("}\n")
	return &Result{DOT: out.Bytes(), Hosts: len(hosts), Cables: len(cables), Candidates: len(candidates)}
}

func writeStatement(out *bytes.Buffer, subject string, list attrs) {
	var pairs []string
	for _, a := range list {
		if a.value != "" {
			pairs = append(pairs, dot.Spell(a.name)+"="+dot.Spell(a.value))
		}
	}
	if pairs == nil {
		fmt.Fprintf(out, "\t%s;\n", subject)
	} else {
		fmt.Fprintf(out, "\t%s [%s];\n", subject, strings.Join(pairs, ", "))
	}
}

// sortKey orders names as people do, with sw2 before sw10, by putting its length before each number.
func sortKey(name string) string {
	var key []byte
	for rest := strings.ToLower(name); rest != ""; {
		digits := len(rest) - len(strings.TrimLeft(rest, "0123456789"))
		if digits > 0 {
			key = append(key, '0', byte(digits))
		}
		key, rest = append(key, rest[:max(digits, 1)]...), rest[max(digits, 1):]
	}
	return string(key) + "\x00" + name
}
