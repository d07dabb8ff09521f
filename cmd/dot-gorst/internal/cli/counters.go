package cli

import (
	"bytes"
	"fmt"
	"io"
	"slices"

	"github.com/dot-gorst/dot-gorst/dotio"
	"github.com/dot-gorst/dot-gorst/estimate"
)

// readCounters returns nil if there are none. If there is a baseline, they were read on that.
func (c *command) readCounters(today *baseline) (counters *dotio.Counters, err error) {
	if c.countersFile == "" {
		return nil, nil
	}
	for _, given := range c.given {
		if slices.Contains([]string{"traffic", "uniform", "baseline-traffic"}, given.name) {
			return nil, fmt.Errorf("--counters and --%s both give traffic; drop one of them", given.name)
		}
	}
	o := dotio.CounterOptions{Unit: c.reading.TrafficUnit, Over: c.reading.Over,
		Estimate: estimate.Options{Routing: string(c.routing), BlockIdle: !c.audit}}
	parts := map[string]*string{"host": &o.Host, "port": &o.Port, "in": &o.In, "out": &o.Out, "speed": &o.Speed, "peer": &o.Peer}
	if err := c.columns.fill(parts); err != nil {
		return nil, err
	}
	err = c.open(c.countersFile, func(r io.Reader, name string) (err error) {
		counters, err = dotio.ReadCounters(r, name, o)
		return err
	})
	if err != nil || today == nil {
		return counters, err
	}
	options := c.reading
	options.Counters = counters
	documents, err := dotio.Read(bytes.NewReader(today.text), today.name, options)
	if err != nil {
		return nil, err
	}
	if len(documents) != 1 {
		return nil, fmt.Errorf("%s: the baseline has %d graphs; give the one that the counters were read on",
			today.name, len(documents))
	}
	return documents[0].Counters(), nil
}
