package inventory

import (
	"maps"
	"net/netip"
	"regexp"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/hostname"
)

// A host is one spelling of a name, until it is found to be the same as another.
type host struct {
	name     string
	attrs    attrs
	isListed bool  // in a table of hosts
	isPanel  bool  // it has ports that only pass a signal on
	same     *host // nil if it stands for itself
	rank     int   // by name
}

func (h *host) root() *host {
	for h.same != nil {
		h = h.same
	}
	return h
}

var macAddress = regexp.MustCompile(`^(?i)([0-9a-f]{2}[:. -]?){5}[0-9a-f]{2}$`)

func isIP(name string) bool {
	_, err := netip.ParseAddr(name)
	return err == nil
}

func isAddress(name string) bool { return isIP(name) || macAddress.MatchString(name) }

// nameKey is the same for names that differ only in case, a final point, or the separators of a MAC address.
func nameKey(name string) string {
	if !isIP(name) && macAddress.MatchString(name) {
		name = notName.ReplaceAllString(name, "")
	}
	return hostname.Fold(strings.TrimSuffix(name, "."))
}

// A directory finds which names are one host.
type directory struct {
	byKey   map[string]*host
	byName  map[string]*host // spares most rows the folding
	cabled  map[[2]*host]bool
	notices *notices
}

// identifyHosts gives each mention its host, and returns the hosts in the order of their names.
func (im *importer) identifyHosts() []*host {
	d := directory{map[string]*host{}, map[string]*host{}, map[[2]*host]bool{}, &im.notices}
	mentions := slices.Clone(im.hosts)
	for _, m := range im.hosts {
		m.host = d.enter(m.name)
		m.host.isListed = true
	}
	// A host's own spelling comes before its neighbours', and of several the one in lower case.
	for side := range 2 {
		spellings := map[string]bool{}
		for _, c := range im.cables {
			spellings[c.ends[side].name] = true
		}
		for _, name := range slices.Backward(slices.Sorted(maps.Keys(spellings))) {
			d.enter(name)
		}
		for _, c := range im.cables {
			m := c.ends[side].mention
			m.host, mentions = d.enter(m.name), append(mentions, m)
		}
	}
	for _, c := range im.cables {
		a, b := c.ends[0].host, c.ends[1].host
		d.cabled[[2]*host{a, b}], d.cabled[[2]*host{b, a}] = true, true
	}
	d.joinShortNames()
	// Names go first, so that an address given with two names of one host has one owner.
	d.joinAliases(mentions, func(alias string) bool { return !isAddress(alias) })
	d.joinAliases(mentions, isAddress)
	for _, m := range mentions {
		m.host = m.host.root()
		d.describe(m)
	}
	return d.ranked()
}

func (d directory) enter(name string) *host {
	if d.byName[name] == nil {
		key := nameKey(name)
		if d.byKey[key] == nil {
			d.byKey[key] = &host{name: name}
		}
		d.byName[name] = d.byKey[key]
	}
	return d.byName[name]
}

// join makes a host the same as another, whose name it takes unless its own is listed or the other is an address.
// Two that are both listed, or have a cable between them, are plainly two.
func (d directory) join(h, into *host) {
	if d.cabled[[2]*host{h, into}] {
		return
	}
	h, into = h.root(), into.root()
	if h == into || h.isListed && into.isListed {
		return
	}
	if h.isListed {
		h, into = into, h
	}
	if isAddress(into.name) && !isAddress(h.name) {
		h.name, into.name = into.name, h.name
	}
	h.same = into
	d.notices.add("names taken for one host", h.name+" = "+into.name)
}

// joinShortNames joins sw1 to sw1.example.org, if no other name is sw1 in another domain.
func (d directory) joinShortNames() {
	keys := slices.Sorted(maps.Keys(d.byKey))
	longer := map[string][]string{}
	for _, key := range keys {
		for _, short := range hostname.Shortened(key) {
			if d.byKey[short] != nil && !isDigits(key[strings.LastIndexByte(key, '.')+1:]) {
				longer[short] = append(longer[short], key)
			}
		}
	}
	for _, short := range keys {
		full := slices.DeleteFunc(slices.Clone(longer[short]), func(key string) bool { return longer[key] != nil })
		if len(full) == 1 {
			d.join(d.byKey[short], d.byKey[full[0]])
		} else if len(full) > 1 {
			d.notices.add("kept as hosts of their own, as several domains have that name (write it in full)",
				d.byKey[short].name)
		}
	}
}

// joinAliases joins the host that is named like an alias to the one that has that alias, if only one has.
// A host that is known by an address takes its alias for a name.
func (d directory) joinAliases(mentions []*mention, wanted func(alias string) bool) {
	claims := map[string][]*host{}
	keyOf, spelt := map[string]string{}, map[string]string{}
	for _, m := range mentions {
		for _, alias := range m.aliases {
			key, known := keyOf[alias]
			if !known && wanted(alias) {
				key = nameKey(alias)
				spelt[key] = alias
			}
			keyOf[alias] = key
			if owners := claims[key]; key != "" && len(owners) < 2 && !slices.Contains(owners, m.host.root()) {
				claims[key] = append(owners, m.host.root())
			}
		}
	}
	for _, key := range slices.Sorted(maps.Keys(claims)) {
		owner := claims[key][0].root()
		if len(claims[key]) > 1 {
			continue
		}
		if named := d.byKey[key]; named != nil {
			d.join(named, owner)
		} else if isAddress(owner.name) && !isAddress(spelt[key]) {
			owner.name = spelt[key]
		}
	}
}

// describe gives a host what a mention says of it.
func (d directory) describe(m *mention) {
	h := m.host
	for _, name := range h.attrs.differences(m.attrs) {
		d.notices.add("the first "+name+" is used where rows differ (two hosts may have one name)", h.name)
	}
	if m.attrs != nil {
		h.attrs = h.attrs.combined(m.attrs, reconcile)
	}
	for _, name := range append([]string{m.name}, m.aliases...) {
		if name != h.name && h.attrs.get("ip") == "" && isIP(name) {
			h.attrs = h.attrs.with("ip", name)
		}
	}
}

func (d directory) ranked() (hosts []*host) {
	order := map[*host]string{}
	for _, h := range d.byKey {
		if h.same == nil {
			hosts, order[h] = append(hosts, h), sortKey(h.name)
		}
	}
	slices.SortFunc(hosts, func(a, b *host) int { return strings.Compare(order[a], order[b]) })
	for rank, h := range hosts {
		h.rank = rank
	}
	return hosts
}

// hostsToWrite leaves out the panels, and the hosts whose only rows were left out.
func (im *importer) hostsToWrite(hosts []*host, cables []cable) []*host {
	isCabled := map[*host]bool{}
	for _, c := range cables {
		isCabled[c.ends[0].host], isCabled[c.ends[1].host] = true, true
	}
	hosts = slices.DeleteFunc(hosts, func(h *host) bool { return !isCabled[h] && (h.isPanel || !h.isListed) })
	for _, h := range hosts {
		if !isCabled[h] {
			im.notices.add("hosts with no cable", h.name)
		}
	}
	return hosts
}
