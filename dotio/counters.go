package dotio

import (
	"io"
	"time"

	"github.com/dot-gorst/dot-gorst/dotio/internal/meaning"
	"github.com/dot-gorst/dot-gorst/estimate"
	"github.com/dot-gorst/dot-gorst/internal/text/counters"
)

// SourceCounters is "counters": an estimate from ReadOptions.Counters.
const SourceCounters = Source(meaning.SourceCounters)

// Counters is a file of the rates of ports. Through ReadOptions it gives a graph an
// estimate of its traffic, and the speeds of cables that have no rate.
type Counters struct{ file meaning.Counters }

// CounterOptions say what a file of counters does not.
type CounterOptions struct {
	// These name columns, JSON fields or labels, or number them from 1.
	Host, Port, In, Out, Speed, Peer string

	Unit string        // of bare rates, such as "Mbps" or "B/s"
	Over time.Duration // if not 0, volumes are what the counters gained in this time

	Estimate estimate.Options
}

// ReadCounters reads a table of ports with their rates in and out, or a Prometheus reply.
// docs/counters.md describes them.
func ReadCounters(r io.Reader, name string, o CounterOptions) (*Counters, error) {
	table, err := counters.Read(r, name, counters.Options{
		Host: o.Host, Port: o.Port, In: o.In, Out: o.Out, Speed: o.Speed, Peer: o.Peer,
		Unit: o.Unit, Seconds: o.Over.Seconds(),
	})
	if err != nil {
		return nil, err
	}
	return &Counters{meaning.Counters{Table: table, Options: o.Estimate}}, nil
}

// Counters returns the counters that the document was read with, or nil. They are tied to
// it: a changed graph that is read with them takes this document's estimate, since the
// counters say nothing of cables that were not there.
func (d *Document) Counters() *Counters {
	if d.reading.Estimate == nil {
		return nil
	}
	return &Counters{meaning.Counters{Today: d.reading}}
}
