// Package report writes plans and audits as text, Markdown and JSON, and gives a web page its content.
package report

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/dot-gorst/dot-gorst/dotio"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/network"
)

// costText gives a cost with enough digits to tell close trees apart.
func costText(cost float64) string {
	const digits = 6
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(cost, 'g', digits, 64), 64)
	if cost >= 1e6 && cost < 1e9 {
		return strconv.FormatFloat(cost, 'f', 0, 64)
	}
	for i, prefix := range []string{"P", "T", "G"} {
		if scale := [...]float64{1e15, 1e12, 1e9}[i]; cost >= scale {
			return strconv.FormatFloat(rounded/scale, 'g', digits, 64) + prefix
		}
	}
	return amount.Exact(rounded)
}

func hopsText(meanHops float64) string { return fmt.Sprintf("%.2f", meanHops) }

func trafficLine(d *dotio.Document, total float64) string {
	origin := map[dotio.Source]string{
		dotio.SourceUniform: "1 for every pair", dotio.SourceAssumed: "assumed: 1 for every pair",
		dotio.SourceFile: "from a file of traffic", dotio.SourceEdges: "from the edges",
		dotio.SourceNodes: "from the hosts' volumes", dotio.SourceWeights: "from edge weights",
		"counters": "estimated from port counters",
	}
	return fmt.Sprintf("Traffic: %s in all, %s.", amount.Unit(d.Unit).Format(total), origin[d.Source])
}

const warningFormat = "Warning: %s."

// writeHeading writes the title and the warnings, with which every report opens.
func writeHeading(out page, h dotio.Heading) {
	out.title(h.Title)
	for _, warning := range h.Warnings {
		out.line(warningFormat, warning)
	}
}

// ofAll notes in a heading that only some rows are shown.
func ofAll(shown, count int) string {
	if count <= shown {
		return ""
	}
	return fmt.Sprintf(" (%d of %d)", shown, count)
}

// nameList returns the hosts' names as programs know them.
func nameList(r *network.Ranked, ranks []int) []string {
	list := make([]string, len(ranks))
	for i, rank := range ranks {
		list[i] = r.Hosts[rank].Name
	}
	return list
}

func rateText(rate float64) string {
	if rate == 0 {
		return ""
	}
	return amount.Short(rate)
}

// wherePlugged says where the cables in a port stand.
func wherePlugged(d *dotio.Document, r *network.Ranked, s network.Socket) string {
	return " (at " + strings.Join(d.PortPositions(r.Index[s.Host], s.Port), " and ") + ")"
}
