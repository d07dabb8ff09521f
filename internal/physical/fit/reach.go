package fit

import (
	"cmp"
	"maps"
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
)

// Reach says between which hosts a cable can be laid that the network does not
// list. It goes by sites and roles, and so takes O(n) memory.
type Reach struct {
	policy network.LinkPolicy
	// Site and Role number each host's. Site is None for a host that is its own.
	// Either is nil where it decides nothing.
	Site, Role []int32
	rolePairs  map[[2]int32]bool
}

func newReach(r *network.Ranked) *Reach {
	reach := &Reach{policy: r.Policy()}
	if reach.policy == network.SiteLinks {
		var sites map[string]int32
		reach.Site, sites = number(r, func(f network.HostFacts) string { return f.Site })
		if none, used := sites[""]; used {
			for v, site := range reach.Site {
				if site == none {
					reach.Site[v] = None
				}
			}
		}
	}
	if pairs := RolePairs(&r.Network); pairs != nil && reach.policy != network.ListedLinks {
		var roles map[string]int32
		reach.Role, roles = number(r, func(f network.HostFacts) string { return f.Role })
		reach.rolePairs = map[[2]int32]bool{}
		for _, pair := range pairs {
			a, hasA := roles[pair[0]]
			b, hasB := roles[pair[1]]
			if hasA && hasB {
				reach.rolePairs[[2]int32{a, b}], reach.rolePairs[[2]int32{b, a}] = true, true
			}
		}
		if len(reach.rolePairs) == len(roles)*len(roles) {
			reach.Role = nil
		}
	}
	return reach
}

func number(r *network.Ranked, nameOf func(network.HostFacts) string) (byHost []int32, byName map[string]int32) {
	byHost, byName = make([]int32, len(r.Hosts)), map[string]int32{}
	for v := range byHost {
		name := nameOf(r.FactsOf(v))
		if _, seen := byName[name]; !seen {
			byName[name] = int32(len(byName))
		}
		byHost[v] = byName[name]
	}
	return byHost, byName
}

// RolePairs lists the roles that a new link may join, in order. It returns nil
// if roles restrict nothing.
func RolePairs(n *network.Network) [][2]string {
	if n.AnyRoles || !slices.ContainsFunc(n.HostFacts, func(f *network.HostFacts) bool { return f != nil && f.Role != "" }) {
		return nil
	}
	set := map[[2]string]bool{}
	add := func(a, b string) { set[[2]string{min(a, b), max(a, b)}] = true }
	for _, pair := range n.RolePairs {
		add(pair[0], pair[1])
	}
	for _, l := range n.Cables {
		add(n.FactsOf(l.A).Role, n.FactsOf(l.B).Role)
	}
	for _, c := range n.Candidates {
		add(n.FactsOf(c.A).Role, n.FactsOf(c.B).Role)
	}
	pairs := slices.AppendSeq([][2]string{}, maps.Keys(set))
	slices.SortFunc(pairs, func(a, b [2]string) int { return cmp.Or(cmp.Compare(a[0], b[0]), cmp.Compare(a[1], b[1])) })
	return pairs
}

// Joins reports whether an unlisted cable can be laid between two hosts.
func (r *Reach) Joins(a, b int) bool {
	return r.policy != network.ListedLinks && (r.Site == nil || r.Site[a] == r.Site[b] && r.Site[a] != None) &&
		(r.Role == nil || r.rolePairs[[2]int32{r.Role[a], r.Role[b]}])
}

// JoinsAll reports whether Joins holds for every pair.
func (r *Reach) JoinsAll() bool { return r.policy == network.AnyLinks && r.Role == nil }

// Classes groups some of n hosts into those that Joins cannot tell apart, and
// lists for each group the groups that it joins. A host that is its own site is
// in no group.
func (r *Reach) Classes(n int, takesPart func(host int) bool) (members [][]int, partners [][]int) {
	if r.policy == network.ListedLinks {
		return nil, nil
	}
	type key struct{ site, role int32 }
	index, bySite := map[key]int{}, map[int32][]int{}
	var sites []int32
	for v := range n {
		var k key
		if r.Site != nil {
			k.site = r.Site[v]
		}
		if r.Role != nil {
			k.role = r.Role[v]
		}
		if k.site == None || !takesPart(v) {
			continue
		}
		if _, seen := index[k]; !seen {
			index[k], bySite[k.site] = len(members), append(bySite[k.site], len(members))
			members, sites = append(members, nil), append(sites, k.site)
		}
		members[index[k]] = append(members[index[k]], v)
	}
	partners = make([][]int, len(members))
	for class, site := range sites {
		for _, other := range bySite[site] {
			if r.Joins(members[class][0], members[other][0]) {
				partners[class] = append(partners[class], other)
			}
		}
	}
	return members, partners
}
