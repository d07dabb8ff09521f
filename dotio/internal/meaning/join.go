package meaning

import (
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
	"github.com/dot-gorst/dot-gorst/internal/text/table"
	"github.com/dot-gorst/dot-gorst/network"
)

// Marks, in place of a host, for names whose traffic is left out.
const (
	ignoredName = -1 - iota
	unknownName
	marginName
	withinHost // not a name's, but a flow's
)

// An omission is traffic that is left out for one reason.
type omission struct {
	rows   int
	amount float64
}

// join gives the network the file's traffic.
func (r *reader) join(t *TrafficFile) error {
	r.Unit, r.Prefixed, r.Over, r.Snapshots = t.table.Unit, t.table.Prefixed, t.table.Seconds, len(t.table.Times)
	r.Notices = append(r.Notices, t.table.Notices...)
	hosts, err := r.matchNames(t)
	if err != nil {
		return err
	}
	traffic, omitted, kept := &r.Network.Traffic, map[int32]omission{}, 0.0
	omit := func(mark int32, rows int, amount float64) {
		omitted[mark] = omission{omitted[mark].rows + rows, omitted[mark].amount + amount}
	}
	if t.volumes != nil {
		traffic.Volumes = make([]float64, len(r.NodeOf))
	}
	for i, volume := range t.volumes {
		if hosts[i] >= 0 {
			traffic.Volumes[hosts[i]] += volume
			kept += volume
		} else if volume > 0 {
			omit(hosts[i], 1, volume)
		}
	}
	if t.table.Times != nil {
		traffic.Series = &network.Series{Times: t.table.Times, Percentile: r.options.Percentile}
	}
	traffic.Pairs = slices.Grow(traffic.Pairs, len(t.table.Flows))
	for i, f := range t.table.Flows {
		switch from, to := hosts[f.From], hosts[f.To]; {
		case min(from, to) < 0:
			omit(min(from, to), f.Rows, f.Amount)
		case from == to:
			omit(withinHost, f.Rows, f.Amount)
		default:
			kept += f.Amount
			addPair(traffic, network.Demand{A: int(from), B: int(to), Amount: f.Amount}, f.Amount-f.Back)
			if traffic.Series != nil {
				traffic.Series.Flows = append(traffic.Series.Flows, network.Flow{From: int(from), To: int(to), Amounts: t.table.Samples[i]})
			}
		}
	}
	return r.reportOmissions(t.table, omitted, kept)
}

func (r *reader) reportOmissions(t *table.Table, omitted map[int32]omission, kept float64) error {
	if kept == 0 && omitted[unknownName].amount > 0 && !r.options.Earlier {
		return source.Errorf(t.File, source.Place{}, "without the unknown names no traffic is left, such as that between %s and %s; give the hosts these names, or their addresses in ip",
			source.Quote(t.Names[0]), source.Quote(t.Names[min(1, len(t.Names)-1)]))
	}
	total := kept + omitted[ignoredName].amount + omitted[unknownName].amount + omitted[withinHost].amount
	r.Network.Traffic.Dropped = omitted[ignoredName].amount + omitted[unknownName].amount
	for _, reason := range []struct {
		mark int32
		text string
	}{{ignoredName, "of ignored hosts"}, {unknownName, "with unknown names"}, {withinHost, "within one host"}} {
		if o := omitted[reason.mark]; o.amount > 0 {
			r.notice("%s: skipped %s %s, and with that %s of traffic (%s of all)", t.File, words.Count(max(o.rows, 1), "row"), reason.text, r.Unit.Format(o.amount), words.Percent(o.amount/total))
		}
	}
	return nil
}

// matchNames returns the host of each name, or a mark.
func (r *reader) matchNames(file *TrafficFile) ([]int32, error) {
	t, names := file.table, newMatcher(r.Graph)
	// A name that has no traffic need not be known.
	busy := make([]bool, len(t.Names))
	for _, f := range t.Flows {
		busy[f.From], busy[f.To] = busy[f.From] || f.Amount > 0, busy[f.To] || f.Amount > 0
	}
	hosts, loose := make([]int32, len(busy)), 0
	var example string
	for i, name := range t.Names {
		node, exact := r.nodeNamed(name)
		if exact {
			hosts[i] = r.HostOf[node]
			continue
		}
		matters := busy[i] || file.volumes != nil && file.volumes[i] > 0
		switch nodes := names.loosely(name); {
		case len(nodes) == 1:
			hosts[i], loose = r.HostOf[nodes[0]], loose+1
			if loose == 1 {
				example = source.Quote(name) + " as " + source.Quote(names.of(nodes[0]))
			}
		case len(nodes) > 1 && matters:
			return nil, source.Errorf(t.File, t.Locate(i), "%s fits both %s and %s; use the node's exact id, or give the address to only one",
				source.Quote(name), source.Quote(names.of(nodes[0])), source.Quote(names.of(nodes[1])))
		case slices.Contains(t.Margins, int32(i)):
			hosts[i] = marginName
			r.notice("%s: skipped %s, whose amounts are the sums of the others", t.File, source.Quote(name))
		case r.options.SkipUnknown || r.options.Earlier || !matters:
			hosts[i] = unknownName
		default:
			return nil, source.Errorf(t.File, t.Locate(i), "%s", strings.TrimSuffix(names.explainUnknown(name)+"; "+t.EncodingNotice, "; "))
		}
	}
	if loose > 0 {
		r.notice("%s: matched %s by spelling, label or ip, such as %s", t.File, words.Count(loose, "name"), example)
	}
	return hosts, nil
}
