package backward

import (
	"slices"

	"github.com/invar/invar/logic"
	"github.com/invar/invar/system"
)

// A graph is a System as the search walks it, in both directions.
type graph struct {
	locations, failures []*place
	starts              []*rule // that lead to a location from nowhere
}

// A place is what rules lead to: a location, or the failure of an assertion, which has
// no variables.
type place struct {
	table
	location  *system.Location
	assertion *system.Assertion
	entering  []*rule // those without a source first
	leaving   []*rule // to locations
}

type rule struct {
	*system.Rule
	from, to     *place      // from is nil if it has no source
	args         logic.Subst // from the variables of the target to its own
	toRule, back logic.Subst // between the variables of the source and its own
	known        *logic.Formula
	choices      []*logic.Formula // nil until a random run needs them
}

func graphOf(sys *system.System) (g graph) {
	at, failure := map[*system.Location]*place{}, map[*system.Assertion]*place{}
	for _, l := range sys.Locations {
		at[l] = &place{table: newTable(l.Vars), location: l}
		g.locations = append(g.locations, at[l])
	}
	for _, a := range sys.Assertions {
		failure[a] = &place{table: newTable(nil), assertion: a}
		g.failures = append(g.failures, failure[a])
	}
	bySources := func(a, b *system.Rule) int { return len(a.Sources) - len(b.Sources) }
	for _, original := range slices.SortedStableFunc(slices.Values(sys.Rules), bySources) {
		r := &rule{Rule: original, to: failure[original.Fails]}
		for _, source := range r.Sources {
			r.from, r.toRule, r.back = at[source.Location], source.Binding(), logic.Subst{}
			for i, v := range source.Vars {
				r.back[v] = source.Location.Vars[i].Expr()
			}
		}
		if r.Target != nil {
			if r.to, r.args = at[r.Target], r.Binding(); r.from == nil {
				g.starts = append(g.starts, r)
			} else {
				r.from.leaving = append(r.from.leaving, r)
			}
		}
		r.to.entering = append(r.to.entering, r)
	}
	return g
}

func (g graph) assume(known system.Invariants) {
	for _, p := range slices.Concat(g.locations, g.failures) {
		for _, r := range p.entering {
			r.known = known.Before(r.Rule)
		}
	}
}
