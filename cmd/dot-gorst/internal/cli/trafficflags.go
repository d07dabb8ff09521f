package cli

import (
	"errors"
	"strconv"
	"strings"

	"github.com/dot-gorst/dot-gorst/dotio"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
)

// trafficSettings say where the traffic is.
type trafficSettings struct {
	trafficFile    string
	trafficOptions dotio.TrafficOptions
}

func (s *settings) trafficFlags() []flagSpec {
	return []flagSpec{
		{name: "traffic", argument: "FILE", set: text(&s.trafficFile),
			help: "take traffic from a pair list, a matrix, a flow export, a Prometheus reply or another DOT file"},
		{name: "columns", argument: "PART=NAME,...", repeats: true, set: s.columns.set,
			help: "name the traffic's columns, fields or labels: any of src, dst, amount, reverse and time"},
		{name: "percentile", argument: "P", choices: []string{"95", "99"}, set: s.setPercentile,
			help: "judge each link of a series at this percentile, not at its peak"},
		{name: "uniform", set: toggle(&s.reading.Uniform), help: "take traffic to be the same between all pairs"},
		{name: "skip-unknown", set: toggle(&s.reading.SkipUnknown),
			help: "drop traffic of names that match no host, and report it"},
		{name: "traffic-attr", argument: "NAME", set: text(&s.reading.TrafficAttr),
			help: "read traffic from this attribute or column"},
		{name: "traffic-unit", argument: "UNIT", choices: []string{"bps", "kbps", "Mbps", "Gbps", "bytes"},
			set:  unit(&s.reading.TrafficUnit, amount.ParseUnit),
			help: "the unit of traffic given as bare numbers: Mbps, bytes"},
		{name: "over", argument: "DURATION", set: duration(&s.reading.Over),
			help: "the time that volumes of traffic cover: 5m, 24h"},
		{name: "every", argument: "DURATION", choices: []string{"1m", "5m", "1h"}, set: duration(&s.trafficOptions.Every),
			help: "cut flow records into steps this long, and judge each link at its busiest"},
	}
}

func (s *settings) setPercentile(value string) error {
	percent, err := strconv.ParseFloat(strings.TrimSuffix(strings.TrimSpace(value), "%"), 64)
	s.reading.Percentile = percent
	if err != nil || !(0 < percent && percent <= 100) {
		return errors.New("write a number above 0 and up to 100, such as 95")
	}
	return nil
}
