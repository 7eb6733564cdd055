package ladder

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/invar/invar/analysis/internal/envelope"
	"github.com/invar/invar/analysis/internal/tidy"
	"github.com/invar/invar/domains"
	"github.com/invar/invar/internal/horn/branch"
	"github.com/invar/invar/internal/horn/transform"
	"github.com/invar/invar/logic"
	"github.com/invar/invar/smt"
	"github.com/invar/invar/strategy"
	"github.com/invar/invar/system"
)

// A problem is a System and what has been proved of it so far.
type problem struct {
	*setting
	sys   *system.System
	known system.Invariants // inductive
}

// A setting is what all problems of one analysis share.
type setting struct {
	solver  smt.Solver
	without []string
	stats   strategy.Stats
}

func (s *setting) uses(name string) bool { return !slices.Contains(s.without, name) }

func (s *setting) count(stats strategy.Stats) {
	s.stats.Improvements += stats.Improvements
	s.stats.LPs += stats.LPs
	s.stats.Pivots += stats.Pivots
}

func (s *setting) pose(sys *system.System, known system.Invariants) *problem {
	p := &problem{s, sys, system.Invariants{}}
	maps.Copy(p.known, known)
	return p
}

// A tactic adds to what a problem knows. What it has added holds even if it
// then fails.
type tactic func(context.Context, *problem) error

// learn adds facts that are inductive together with what is known.
func (p *problem) learn(ctx context.Context, facts system.Invariants) {
	for _, l := range p.sys.Locations {
		if f := facts.At(l); f != logic.True() {
			p.known[l] = tidy.Formula(ctx, logic.And(p.known.At(l), f))
		}
	}
}

// excludes reports whether what is known keeps a rule from firing.
func (p *problem) excludes(ctx context.Context, r *system.Rule) (bool, error) {
	before := p.known.Before(r)
	if before == logic.False() {
		return true, nil
	}
	answer, err := envelope.Check(ctx, p.solver, []*logic.Formula{r.Body, before})
	if errors.Is(err, smt.ErrUnknown) {
		return false, nil
	}
	return err == nil && !answer.Sat, err
}

// inTurn applies tactics until no assertion can fail.
func inTurn(tactics ...tactic) tactic {
	return func(ctx context.Context, p *problem) error {
		for i, t := range tactics {
			if err := t(ctx, p); err != nil && !errors.Is(err, smt.ErrUnknown) || i == len(tactics)-1 {
				return err
			}
			if proved, err := p.proved(ctx); proved || err != nil {
				return err
			}
		}
		return nil
	}
}

func (p *problem) proved(ctx context.Context) (bool, error) {
	for _, r := range p.sys.Rules {
		if r.Fails != nil {
			if excluded, err := p.excludes(ctx, r); !excluded {
				return false, err
			}
		}
	}
	return true, nil
}

// optional returns a tactic that can be switched off by name.
func optional(name string, t tactic) tactic {
	return func(ctx context.Context, p *problem) error {
		if !p.uses(name) {
			return nil
		}
		return t(ctx, p)
	}
}

// iterate returns the tactic that runs Kleene iteration in a domain.
func iterate(domain ...string) tactic {
	return func(ctx context.Context, p *problem) error {
		s := domains.Kleene(ctx, domains.Problem{System: p.sys, Domains: domain, Known: p.known, Solver: p.solver})
		p.learn(ctx, s.Invariants)
		return s.Interruption
	}
}

// bound finds the least bounds on the rows.
func (p *problem) bound(ctx context.Context, a rows) strategy.Solution {
	s := strategy.Max(ctx, strategy.Problem{System: p.sys, Templates: a.templates(p.known), Known: p.known, Solver: p.solver})
	p.count(s.Stats)
	p.learn(ctx, s.Invariants())
	return s
}

func boundGuards(ctx context.Context, p *problem) error {
	return p.bound(ctx, variablesAndGuards(p.sys)).Interruption
}

// boundRelations bounds the rows that the guards, the known facts and the paths
// suggest.
func boundRelations(ctx context.Context, p *problem) error {
	paths, err := p.samplePaths(ctx)
	if err != nil {
		return err
	}
	a := variablesAndGuards(p.sys)
	for _, l := range p.sys.Locations {
		a.addAtoms(l, p.known.At(l).Conjuncts())
	}
	if p.uses(carried) {
		a.carry(paths)
	}
	if p.uses(steady) {
		a.steady(paths)
		a.spread(paths)
	}
	if p.uses(octagons) {
		a.octagons(p.known, p.sys.Locations)
	}
	return p.bound(ctx, a).Interruption
}

// A transformer chooses a transform of a problem. It returns nil if it has none
// that would help.
type transformer func(context.Context, *problem) (transform.Transform, error)

// under applies a tactic to what the transformers make of a problem, one after
// another, and carries the facts back. It does nothing if the first has no transform.
func under(t tactic, transformers ...transformer) tactic {
	return func(ctx context.Context, p *problem) error {
		chain, err := transformers[0](ctx, p)
		if err != nil || chain == nil {
			return err
		}
		inner := p.pose(chain.Result(), chain.Restrict(p.known))
		for _, choose := range transformers[1:] {
			next, err := choose(ctx, inner)
			if err != nil {
				return err
			}
			if next != nil {
				chain, inner = transform.Compose(chain, next), p.pose(next.Result(), next.Restrict(inner.known))
			}
		}
		if err = t(ctx, inner); ctx.Err() != nil {
			return err
		}
		facts, lost := chain.Lift(ctx, p.solver, inner.known)
		p.learn(ctx, facts)
		return cmp.Or(err, lost)
	}
}

// peeled tells apart whether each loop has run yet.
func peeled(ctx context.Context, p *problem) (transform.Transform, error) {
	return transform.Peel(ctx, p.sys), nil
}

// mostCells limits the cases of one location.
const mostCells = 100

// byCases splits by the conditions that the heuristics find, if there are any.
func byCases(heuristics ...heuristic) transformer {
	return func(ctx context.Context, p *problem) (transform.Transform, error) {
		paths, err := p.samplePaths(ctx)
		if err != nil {
			return nil, err
		}
		c := conditions{}
		for _, add := range heuristics {
			add(ctx, c, p, paths)
		}
		return p.partition(ctx, c.trees())
	}
}

// byValues splits by the values of the variables that have few.
func byValues(ctx context.Context, p *problem) (transform.Transform, error) {
	return p.partition(ctx, valueTrees(ctx, p))
}

func (p *problem) partition(ctx context.Context, trees map[*system.Location]*branch.Tree) (transform.Transform, error) {
	if len(trees) == 0 {
		return nil, ctx.Err()
	}
	split, err := transform.Partition(ctx, p.solver, p.sys, p.known, trees, mostCells)
	if errors.Is(err, transform.ErrTooManyCells) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	return split, nil
}
