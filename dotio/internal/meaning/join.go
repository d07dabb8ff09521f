package meaning

import (
	"errors"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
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

// omissions holds the traffic that is left out, by the mark that gives the reason.
type omissions map[int32]struct {
	rows   int
	amount float64
}

func (o omissions) add(mark int32, rows int, amount float64) {
	sum := o[mark]
	sum.rows, sum.amount = sum.rows+rows, sum.amount+amount
	o[mark] = sum
}

// join gives the network the file's traffic.
func (r *reader) join(t *TrafficFile) error {
	r.Unit, r.Prefixed, r.Over, r.Snapshots = t.table.Unit, t.table.Prefixed, t.table.Seconds, len(t.table.Times)
	r.Notices = append(r.Notices, t.table.Notices...)
	if t.counterError != nil {
		r.markEstimated(*t.counterError)
	}
	for _, warning := range t.table.Warnings {
		if !slices.Contains(r.Warnings, warning) { // a graph of estimated traffic has given that warning itself
			r.warn("%s", warning)
		}
	}
	if t.table.Stepped && r.options.Over > 0 {
		return errors.New("--every takes the times from the records, so --over has no place beside it; drop one of them")
	}
	hosts, err := r.matchNames(t)
	if err != nil {
		return err
	}
	omitted := omissions{}
	if t.volumes != nil {
		r.joinVolumes(t.volumes, hosts, omitted)
	}
	r.joinFlows(t.table, hosts, omitted)
	r.Network.Traffic.Dropped = t.dropped + omitted[ignoredName].amount + omitted[unknownName].amount
	return r.reportOmissions(t.table, omitted)
}

// joinVolumes omits the traffic between pairs that the volumes of names without a host would add.
func (r *reader) joinVolumes(volumes []float64, hosts []int32, omitted omissions) {
	kept, lost := make([]float64, len(r.NodeOf)), 0.0
	var others []float64
	for i, volume := range volumes {
		if hosts[i] >= 0 {
			kept[hosts[i]] += volume
		} else {
			others, lost = append(others, volume), lost+volume
		}
	}
	r.Network.Traffic.Volumes = kept
	dropped := routing.TotalOfVolumes(slices.Concat(kept, others)) - routing.TotalOfVolumes(kept)
	for i, volume := range volumes {
		if hosts[i] < 0 && volume > 0 {
			omitted.add(hosts[i], 1, dropped*volume/lost)
		}
	}
}

func (r *reader) joinFlows(t *table.Table, hosts []int32, omitted omissions) {
	traffic, first, end := &r.Network.Traffic, 0, len(t.Times)
	// Next to empty steps before and after the records' span would lower a percentile. A peak may lie in any.
	if t.Stepped && r.options.Percentile > 0 {
		first, end = t.BusySteps[0], t.BusySteps[1]
	}
	if t.Times != nil {
		traffic.Series = &network.Series{Times: t.Times[first:end], Percentile: r.options.Percentile}
	}
	traffic.Pairs = slices.Grow(traffic.Pairs, len(t.Flows))
	for i, f := range t.Flows {
		switch from, to := int(hosts[f.From]), int(hosts[f.To]); {
		case min(from, to) < 0:
			omitted.add(int32(min(from, to)), f.Rows, f.Amount)
		case from == to:
			omitted.add(withinHost, f.Rows, f.Amount)
		default:
			addPair(traffic, network.Demand{A: from, B: to, Amount: f.Amount}, f.Amount-f.Back)
			if traffic.Series != nil {
				traffic.Series.Flows = append(traffic.Series.Flows,
					network.Flow{From: from, To: to, Amounts: t.Samples[i][first:end]})
			}
		}
	}
}

func (r *reader) reportOmissions(t *table.Table, omitted omissions) error {
	kept := totalOf(&r.Network.Traffic)
	if kept == 0 && omitted[unknownName].amount > 0 && !r.options.Earlier {
		a, b := source.Quote(t.Names[0]), source.Quote(t.Names[min(1, len(t.Names)-1)])
		return source.Errorf(t.File, source.Place{}, "without the unknown names no traffic is left, "+
			"such as that between %s and %s; give the hosts these names, or their addresses in ip", a, b)
	}
	total := kept + omitted[ignoredName].amount + omitted[unknownName].amount + omitted[withinHost].amount
	for _, reason := range []struct {
		mark   int32
		text   string
		warnAt float64 // the share of all traffic from which it is a warning
	}{
		{ignoredName, "of ignored hosts", slightShare},
		{unknownName, "with unknown names", 0},
		// That crosses no link. But if it is nearly all, a wide subnet has probably taken other hosts' addresses.
		{withinHost, "within one host", 0.75},
	} {
		o, tell := omitted[reason.mark], r.notice
		if o.amount == 0 {
			continue
		}
		if o.amount >= reason.warnAt*total {
			tell = r.warn
		}
		tell("%s: skipped %s %s, and with that %s of traffic (%s of all)",
			t.File, words.Count(max(o.rows, 1), "row"), reason.text, r.Unit.Format(o.amount), words.Percent(o.amount/total))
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
			return nil, source.Errorf(t.File, t.Locate(i), "%s fits both %s and %s; use the node's exact id, "+
				"or give the address to only one",
				source.Quote(name), source.Quote(names.of(nodes[0])), source.Quote(names.of(nodes[1])))
		case slices.Contains(t.Margins, int32(i)):
			hosts[i] = marginName
			r.notice("%s: skipped %s, whose amounts are the sums of the others", t.File, source.Quote(name))
		case r.options.SkipUnknown || r.options.Earlier || !matters:
			hosts[i] = unknownName
		default:
			return nil, source.Errorf(t.File, t.Locate(i), "%s",
				strings.TrimSuffix(names.explainUnknown(name)+"; "+t.EncodingNotice, "; "))
		}
	}
	if loose > 0 {
		r.notice("%s: matched %s by spelling, label or ip, such as %s", t.File, words.Count(loose, "name"), example)
	}
	return hosts, nil
}
