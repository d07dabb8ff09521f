package table

import "slices"

// These are the errors for a table that was given in another's place.
const (
	AboutPortCounters = "this is a table of port counters, which do not say who sends to whom; give it with --counters"
	AboutNeighbors    = "this is a table of neighbours, with no traffic; dot-gorst import makes a graph of it"
)

// OtherKind returns one of the errors above if some titles are those of such a table, and else "".
func OtherKind(titles []string) string {
	has := func(expression string) bool {
		return slices.ContainsFunc(titles, func(title string) bool {
			return pattern(expression).MatchString(TitleKey(lastField(title)))
		})
	}
	const unit = `(octets|bytes|bits|[kmg]?bps|[kmg]?bits|rate|traffic)*`
	hasInAndOut := has(`^(if(hc)?)?`+unit+`(in|rx)`+unit+`$`) && has(`^(if(hc)?)?`+unit+`(out|tx)`+unit+`$`)
	hasSNMPPort := has(`^if(name|descr|index)$`)
	switch {
	case namesEnds(&row{cells: titles}):
		return ""
	case hasInAndOut && (hasSNMPPort || has(`^(port|interface|iface|peer|neighbou?r)(name|id|label)?$`)):
		return AboutPortCounters
	case has(`^(remote|neighbou?r)(port|interface)$`) && !slices.ContainsFunc(titles, namesAmount):
		return AboutNeighbors
	case hasSNMPPort:
		return AboutPortCounters
	}
	return ""
}
