package dot

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// A Patch changes some edges of a graph, which it names by their indexes.
type Patch struct {
	// Set gives edges attributes, each in place of all of that name in any letter case. An empty value takes one off.
	Set map[int32][]Attr
	// Add puts new edges after the statement of another, so that they have its defaults. If the text does not
	// hold that edge, they go at the graph's end.
	Add map[int32][]Edge
	// Values replaces the value of any attribute, which it names by its position.
	Values map[source.Offset]string
}

// An outline says where the edge statements of a graph stand.
type outline struct {
	graph      *Graph
	statements []edgeStatement
	closing    source.Offset // of the graph's brace
}

type edgeStatement struct {
	start     source.Offset
	lists     source.Offset // of what follows the last operand
	lastToken source.Offset
	edges     []int32 // that it makes, or names again
}

// A splice puts a text in place of a span of the file.
type splice struct {
	start, end int
	text       string
}

// Patched returns the graph's own text with a patch made, and all else as it was written. Of a file with
// several graphs, the texts of all make up the file.
func (g *Graph) Patched(p Patch) (string, error) {
	if g.File.Text == "" {
		return "", errors.New("the graph was not read from text, so there is none to change")
	}
	o, start, end, err := g.outline()
	if err != nil {
		return "", err
	}
	last := map[int32]int{} // the last statement that names each edge
	for i, s := range o.statements {
		for _, e := range s.edges {
			last[e] = i
		}
	}
	splices, err := g.makeRoom(o, p)
	if err != nil {
		return "", err
	}
	for at, value := range p.Values {
		splices = append(splices, splice{int(at), g.endOfToken(at), string(appendID(nil, ID{Text: value}))})
	}
	for i, s := range o.statements {
		own := Patch{Set: map[int32][]Attr{}, Add: map[int32][]Edge{}}
		for _, e := range s.edges {
			if p.Set[e] != nil {
				own.Set[e] = p.Set[e]
			}
			if last[e] == i && p.Add[e] != nil {
				own.Add[e] = p.Add[e]
			}
		}
		if len(own.Set)+len(own.Add) > 0 {
			splices = append(splices, g.patchStatement(o.graph, s, own)...)
		}
	}
	for e := int32(o.graph.Edges.Len()); int(e) < g.Edges.Len(); e++ {
		for _, added := range p.Add[e] {
			splices = append(splices, splice{int(o.closing), int(o.closing), "\t" + g.edgeText(added) + ";\n"})
		}
	}
	text := spliced(g.File.Text[:end], start, splices)
	if g.File.CRLF {
		text = strings.ReplaceAll(text, "\n", "\r\n")
	}
	return text, nil
}

// makeRoom takes the word strict off a graph that gains edges, since it would merge them with their parallels.
func (g *Graph) makeRoom(o *outline, p Patch) ([]splice, error) {
	if !g.Strict || len(p.Add) == 0 {
		return nil, nil
	}
	mentions := 0
	for _, s := range o.statements {
		mentions += len(s.edges)
	}
	if mentions > o.graph.Edges.Len() {
		return nil, g.File.Errorf(g.Root.At, "a strict graph has no room for a parallel cable, and without that word "+
			"an edge that it lists twice would be two; list each once")
	}
	rest := strings.TrimLeft(g.File.Text[g.endOfToken(g.Root.At):], " \t")
	return []splice{{int(g.Root.At), len(g.File.Text) - len(rest), ""}}, nil
}

// outline parses the file again, and returns the graph's outline and its span of the text.
func (g *Graph) outline() (o *outline, start, end int, err error) {
	var outlines []*outline
	_, err = inTwoPasses(func(pass *pass) ([]*Graph, error) {
		if !pass.counting {
			pass.outlines = &outlines
		}
		return parseIn(pass, g.File, Presets{})
	})
	if err != nil {
		return nil, 0, 0, err
	}
	i := slices.IndexFunc(outlines, func(o *outline) bool { return o.graph.Root.At == g.Root.At })
	if i > 0 {
		start = int(g.Root.At)
	}
	if end = len(g.File.Text); i+1 < len(outlines) {
		end = int(outlines[i+1].graph.Root.At)
	}
	return outlines[i], start, end, nil
}

func spliced(text string, start int, splices []splice) string {
	slices.SortStableFunc(splices, func(a, b splice) int { return cmp.Or(a.start-b.start, a.end-b.end) })
	var out strings.Builder
	for _, s := range splices {
		out.WriteString(text[start:s.start] + s.text)
		start = s.end
	}
	return out.String() + text[start:]
}

// patchStatement changes a statement of one edge in place. One of several becomes a statement for each, if only
// some are to change. whole is the graph with all its edges.
func (g *Graph) patchStatement(whole *Graph, s edgeStatement, p Patch) (splices []splice) {
	text := g.File.Text
	end, between := g.endOfToken(s.lastToken), "; "
	line := text[strings.LastIndexByte(text[:s.start], '\n')+1 : s.start]
	if strings.TrimSpace(line) == "" {
		between = ";\n" + line
	}
	switch {
	case len(p.Set) == 0:
	case len(s.edges) == 1:
		splices = g.patchLists(s, g.Edges.At(int(s.edges[0])), p.Set[s.edges[0]])
	default:
		var edges []string
		for _, i := range s.edges {
			e := *whole.Edges.At(int(i))
			for _, a := range p.Set[i] {
				e.Own = slices.DeleteFunc(slices.Clone(e.Own), func(old Attr) bool { return strings.EqualFold(old.Name, a.Name) })
				e.Own = append(e.Own, settingsFor(a, Attrs{Defaults: g.Edges.At(int(i)).Defaults})...)
			}
			edges = append(edges, g.edgeText(e))
		}
		splices = g.split(s, end, between, strings.Join(edges, between))
	}
	var added []string
	for _, i := range s.edges {
		for _, e := range p.Add[i] {
			added = append(added, g.edgeText(e))
		}
	}
	rest, _, hasNext := strings.Cut(text[end:], "\n")
	trailing := strings.TrimLeft(rest, "; \t")
	next := (&scanner{file: g.File, text: text, at: end + len(rest), dropComments: true}).next
	switch {
	case added == nil:
	case hasNext && between != "; " && (trailing == "" || strings.HasPrefix(trailing, "//")) && next().kind != ';':
		splices = append(splices, splice{end + len(rest), end + len(rest), between[1:] + strings.Join(added, between) + ";"})
	default:
		splices = append(splices, splice{end, end, "; " + strings.Join(added, "; ")})
	}
	return splices
}

// split puts edges in place of a statement. If it has a subgraph, which may say more, its operands stay.
func (g *Graph) split(s edgeStatement, end int, between, edges string) (splices []splice) {
	depth, hasSubgraph := 0, false
	for _, t := range g.tokens(int(s.start), min(int(s.lists), end)) {
		switch {
		case t.kind == '{':
			depth, hasSubgraph = depth+1, true
		case t.kind == '}':
			depth--
		case t.kind == edgeOp && depth == 0:
			splices = append(splices, splice{int(t.At), int(t.At) + len(t.Text), ";"})
		}
	}
	if !hasSubgraph {
		return []splice{{int(s.start), end, g.commentsIn(int(s.start), end, between) + edges}}
	}
	lists := min(int(s.lists), end)
	return append(splices, splice{lists, end, between + g.commentsIn(lists, end, between) + edges})
}

// commentsIn returns the comments within a span of the file, each on a line of its own.
func (g *Graph) commentsIn(start, end int, between string) (text string) {
	s := &scanner{file: g.File, text: g.File.Text[:end], at: start}
	for s.next().kind != endOfInput {
	}
	for _, c := range s.comments {
		text += c.Text + "\n" + strings.TrimLeft(between, ";\n")
	}
	return text
}

// settingsFor returns what to write for an attribute, where others of its name may be in force.
func settingsFor(a Attr, others Attrs) (written []Attr) {
	if a.Text != "" {
		return []Attr{a}
	}
	for _, old := range others.Flat() {
		if strings.EqualFold(old.Name, a.Name) && old.Text != "" {
			written = append(written, NewAttr(old.Name, ""))
		}
	}
	return written
}

// patchLists changes the attribute lists of a statement that makes one edge.
func (g *Graph) patchLists(s edgeStatement, e *Edge, set []Attr) (splices []splice) {
	end := g.endOfToken(s.lastToken)
	tokens, isDone := g.tokens(int(s.lists), end), map[string]bool{}
	opening, afterKept := 0, 0 // of the list at hand, and the end of the last value that stays
	for i, t := range tokens {
		if t.kind == '[' {
			opening = int(t.At)
		}
		if t.kind != '=' {
			continue
		}
		name, value := tokens[i-1], tokens[i+1]
		k := slices.IndexFunc(set, func(a Attr) bool { return strings.EqualFold(a.Name, name.Text) })
		if k >= 0 && set[k].Text == "" {
			splices = append(splices, g.removal(tokens, i, afterKept > opening))
			continue
		}
		afterKept = g.endOfToken(value.At)
		if k >= 0 {
			isDone[set[k].Name] = true
			splices = append(splices, splice{int(value.At), afterKept, string(appendID(nil, set[k].ID))})
		}
	}
	// What another statement, or a default, gives the edge is not gone with this list's.
	isListed := func(a Attr) bool { return s.lists <= a.At && int(a.At) < end }
	others := Attrs{slices.DeleteFunc(slices.Clone(e.Own), isListed), e.Defaults}
	var more []Attr
	for _, a := range set {
		if !isDone[a.Name] {
			more = append(more, settingsFor(a, others)...)
		}
	}
	switch {
	case more == nil:
		return splices
	case len(tokens) == 0:
		return []splice{{end, end, " [" + listText(more) + "]"}}
	case afterKept > 0:
		return append(splices, splice{afterKept, afterKept, ", " + listText(more)})
	}
	return append(splices, splice{end - 1, end - 1, listText(more)})
}

// removal takes out the attribute around an equals sign, with the separator before it if another stays
// there, and else with the one after it.
func (g *Graph) removal(tokens []token, equals int, followsAnother bool) splice {
	isSeparator := func(i int) bool { return tokens[i].kind == ',' || tokens[i].kind == ';' }
	before, after := equals-2, equals+2
	if isSeparator(before) {
		before--
	}
	if isSeparator(after) {
		after++
	}
	if followsAnother {
		return splice{g.endOfToken(tokens[before].At), g.endOfToken(tokens[equals+1].At), ""}
	}
	return splice{int(tokens[equals-1].At), int(tokens[after].At), ""}
}

// tokens lists those that start within a span of the file.
func (g *Graph) tokens(start, end int) (tokens []token) {
	s := &scanner{file: g.File, text: g.File.Text, at: start, dropComments: true}
	for t := s.next(); int(t.At) < end && t.kind != endOfInput; t = s.next() {
		tokens = append(tokens, t)
	}
	return tokens
}

func (g *Graph) endOfToken(at source.Offset) int {
	s := &scanner{file: g.File, text: g.File.Text, at: int(at), dropComments: true}
	if s.peek(0) != '"' && s.peek(0) != '<' {
		s.next()
		return s.at
	}
	for { // reading a string whole would go on past the space after it
		s.oneString()
		end := s.at
		if s.skipSpace(); s.peek(0) != '+' {
			return end
		}
		s.at++
		s.skipSpace()
	}
}

func listText(attrs []Attr) string {
	texts := make([]string, len(attrs))
	for i, a := range attrs {
		texts[i] = string(appendID(append(appendID(nil, ID{Text: a.Name}), '='), a.ID))
	}
	return strings.Join(texts, ", ")
}

// edgeText returns the statement of an edge with its own attributes, and no semicolon.
func (g *Graph) edgeText(e Edge) string {
	attrs := distinct(slices.Clone(e.Own))
	end := func(node int32, portAttr string) string {
		text := appendID(nil, g.Nodes[node].ID)
		if i := slices.IndexFunc(attrs, func(a Attr) bool { return a.Name == portAttr && a.Text != "" }); i >= 0 {
			text = appendID(append(text, ':'), attrs[i].ID)
			attrs = slices.Delete(attrs, i, i+1)
		}
		return string(text)
	}
	operator := " -- "
	if g.Directed {
		operator = " -> "
	}
	text := end(e.Tail, "tailport") + operator + end(e.Head, "headport")
	if len(attrs) > 0 {
		text += " [" + listText(attrs) + "]"
	}
	return text
}
