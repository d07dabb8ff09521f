package cli

// counterSettings say where the counters of ports are.
type counterSettings struct{ countersFile string }

func (s *counterSettings) counterFlags() []flagSpec {
	return []flagSpec{
		{name: "counters", argument: "FILE", set: text(&s.countersFile),
			help: "estimate traffic from each port's rates; --columns then takes host, port, in, out, speed and peer"},
	}
}
