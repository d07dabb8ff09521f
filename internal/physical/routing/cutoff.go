package routing

import "slices"

// MainPart returns the part with the most bridges, and of those the most hosts,
// or −1 if there is no part.
func (o *Outage) MainPart() int32 {
	bridges := make([]int, len(o.sizes))
	for v, parts := range o.touches {
		if len(parts) == 1 && !o.IsEndHost(v) {
			bridges[parts[0]]++
		}
	}
	main := int32(-1)
	for part, count := range bridges {
		if main < 0 || count > bridges[main] || count == bridges[main] && o.sizes[part] > o.sizes[main] {
			main = int32(part)
		}
	}
	return main
}

// Excuses reports whether a failure cuts a host off only as an end host must
// expect: by its only cable, or its only switch.
func (m *Mesh) Excuses(f Failure, host int) bool {
	arcs := m.Arcs[host]
	if len(arcs) > 1 { // a cable to another end host is no second way in
		arcs = slices.DeleteFunc(slices.Clone(arcs), func(arc Arc) bool { return m.IsEndHost(int(arc.To)) })
	}
	if !m.IsEndHost(host) || len(arcs) != 1 {
		return false
	}
	arc := arcs[0]
	onLink := func(cable int) bool { return m.Cables[cable] == m.Links[arc.Link()] && !m.IsCableDown(cable) }
	return slices.Contains(f.Hosts, int(arc.To)) || m.CablesUp(arc.Link()) == 1 && slices.ContainsFunc(f.Cables, onLink)
}

// connectivity lists all who are cut off, given the links that forward after a failure.
func (s *surveyor) connectivity(after *Mesh, f Failure) Outcome {
	o := NewOutage(after)
	o.Label()
	cutOff := o.cutOff(s.intact, s.intact.MainPart(), o.MainPart())
	excused := slices.DeleteFunc(slices.Clone(cutOff), func(v int) bool { return !s.Excuses(f, v) })
	unexcused := slices.DeleteFunc(cutOff, func(v int) bool { return s.Excuses(f, v) })
	hosts := append(unexcused, excused...)
	return Outcome{Stranded: s.newlyStranded(o), CutOff: len(hosts), Unexcused: len(unexcused), CutOffHosts: hosts}
}

// newlyStranded leaves out the traffic that had no path before.
func (s *surveyor) newlyStranded(after *Outage) float64 {
	stranded := after.Stranded()
	if stranded == 0 {
		return 0
	}
	already := s.intact.lostAmong(after.IsUp)
	if !Exceeds(stranded, already) {
		return 0
	}
	return stranded - already
}
