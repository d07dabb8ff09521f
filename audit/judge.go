package audit

import (
	"context"
	"fmt"
	"strconv"

	"github.com/dot-gorst/dot-gorst/network"
)

// A Judge applies one set of options to many variants of a network, and judges the baseline only once.
type Judge struct {
	options Options
	before  *auditor // the baseline's; nil if there is none
	isFirst bool     // the baseline stands for no network
}

// NewJudge returns a judge for a network and its variants.
func NewJudge(ctx context.Context, net *network.Network, o Options) (*Judge, error) {
	if o.Format == nil {
		o.Format = func(amount float64) string { return strconv.FormatFloat(amount, 'g', 6, 64) }
	}
	j := &Judge{options: o}
	if o.Baseline == nil {
		return j, nil
	}
	// The baseline comes first, so that each finding can be compared as it is made.
	j.before = newAuditor(o)
	j.before.isBaseline = true
	if err := j.before.judge(ctx, respelled(o.Baseline, net)); err != nil {
		return nil, fmt.Errorf("the baseline: %w", err)
	}
	// That its hosts were all apart must not excuse an island in the first real network.
	if len(o.Baseline.Cables) == 0 && len(net.Cables) > 0 {
		j.isFirst = true
		j.before.found, j.before.exposures = nil, nil
		clear(j.before.severities)
	}
	return j, nil
}

// Check is the part of Audit that finds what is wrong, by every rule but the gap. Its report has the links, the
// outcomes and the findings, and no more. It is safe for concurrent use.
func (j *Judge) Check(ctx context.Context, net *network.Network) (*Report, error) {
	a := j.newAuditor()
	if err := a.judge(ctx, net); err != nil {
		return nil, err
	}
	return a.report(), nil
}

func (j *Judge) newAuditor() *auditor {
	a := newAuditor(j.options)
	a.before, a.isFirst = j.before, j.isFirst
	return a
}
