package backward

import (
	"context"
	"errors"
	"slices"

	"github.com/invar/invar/internal/horn/derivation"
	"github.com/invar/invar/internal/run/work"
	"github.com/invar/invar/logic"
	"github.com/invar/invar/smt"
	"github.com/invar/invar/system"
)

const (
	// The runs from rare samples are short, so that the credit reaches all of them.
	longRun, shortRun = 200, 20 // steps
	wishesPerStep     = 3
	// Random runs leave a place alone once its samples have so many values. From then on
	// they would cost memory and slow every guess, and refute few.
	mostValues = 1 << 20
)

// sample spends the credit on random runs. They start from the rare samples if there
// are any, and otherwise mostly from one of the others, which takes them further.
func (s *Search) sample(ctx context.Context) error {
	for s.credit > 0 && len(s.starts) > 0 {
		var from *sample
		steps, before := longRun, work.Left(ctx)
		if p := s.locations[s.dice.IntN(len(s.locations))]; len(s.rare) > 0 {
			from, s.rare, steps = s.rare[len(s.rare)-1], s.rare[:len(s.rare)-1], shortRun
		} else if len(p.samples) > 0 && s.dice.IntN(8) > 0 {
			from = p.samples[s.dice.IntN(len(p.samples))]
		}
		err := s.wander(ctx, from, steps)
		if s.credit -= 100 + before - work.Left(ctx); err != nil {
			return err
		}
	}
	return nil
}

// wander goes on from a sample, or else from the start, for as long as it meets new states.
func (s *Search) wander(ctx context.Context, from *sample, steps int) error {
	for range steps {
		rules := s.starts
		if from != nil {
			rules = from.rule.to.leaving
		}
		var next *sample
		for _, i := range s.dice.Perm(len(rules)) {
			var err error
			if next, err = s.stepToNew(ctx, rules[i], from); err != nil {
				return err
			} else if next != nil {
				break
			}
		}
		if from = next; from == nil {
			break
		}
	}
	return nil
}

// stepToNew returns a new sample to which r leads from a sample, or nil if two tries find none.
func (s *Search) stepToNew(ctx context.Context, r *rule, from *sample) (*sample, error) {
	if len(r.to.samples)*(16+len(r.Args)) > mostValues {
		return nil, nil
	}
	facts := startingAt(r.Rule, from)
	for range 2 {
		model, err := s.randomModel(ctx, r, facts)
		if model == nil {
			return nil, err
		}
		end, isNew := r.record(from, model)
		if isNew {
			return end, nil
		}
		facts = append(facts, logic.Not(logic.And(pins(r.Args, end.values)...)))
	}
	return nil, nil
}

// randomModel returns a model of facts about r, or nil. A solver would choose alike each
// time, so it gets some random wishes, less those that it cannot grant.
func (s *Search) randomModel(ctx context.Context, r *rule, facts []*logic.Formula) (logic.Model, error) {
	if r.choices == nil {
		r.choices = choicesOf(r.Rule)
	}
	wishes := make([]*logic.Formula, min(wishesPerStep, len(r.choices)))
	for i := range wishes {
		wishes[i] = logic.Iff(r.choices[s.dice.IntN(len(r.choices))], logic.Truth(s.dice.IntN(2) == 0))
	}
	for {
		answer, err := s.check(ctx, facts, wishes)
		if errors.Is(err, smt.ErrUnknown) {
			return nil, nil
		}
		if err != nil || answer.Sat || len(answer.Core) == 0 {
			return answer.Model, err
		}
		last := answer.Core[len(answer.Core)-1]
		wishes = slices.Delete(wishes, last, last+1)
	}
}

// choicesOf returns the atoms of r that the state at its source does not decide.
func choicesOf(r *system.Rule) []*logic.Formula {
	given := map[*logic.Var]bool{}
	for _, source := range r.Sources {
		for _, v := range source.Vars {
			given[v] = true
		}
	}
	choices, seen := []*logic.Formula{}, map[uint64]*logic.Formula{}
	add := func(atom *logic.Formula) {
		isFree := slices.ContainsFunc(atom.Term().Monomials(), func(m logic.Monomial) bool { return !given[m.Var] })
		if old := seen[atom.Hash()]; isFree && (old == nil || !old.Equal(atom)) {
			seen[atom.Hash()], choices = atom, append(choices, atom)
		}
	}
	r.Body.Atoms(add)
	for _, v := range r.Vars() {
		if v.Sort() == logic.Bool {
			add(v.Formula())
		}
	}
	return choices
}

// record makes a sample of the end of a step, and reports whether it is new.
func (r *rule) record(from *sample, model logic.Model) (_ *sample, isNew bool) {
	end := &sample{rule: r, from: from, values: make([]logic.Rat, len(r.Args))}
	for i, arg := range r.Args {
		end.values[i] = model.Expr(arg)
	}
	kept := r.to.add(end)
	return kept, kept == end
}

// startingAt returns the facts that describe the steps of r from a sample.
func startingAt(r *system.Rule, from *sample) []*logic.Formula {
	if from == nil {
		return []*logic.Formula{r.Body}
	}
	vars := make([]logic.Expr, len(from.values))
	for i, v := range r.Sources[0].Vars {
		vars[i] = v.Expr()
	}
	return append([]*logic.Formula{r.Body}, pins(vars, from.values)...)
}

// pins returns the formulas that give the expressions these values.
func pins(es []logic.Expr, values []logic.Rat) []*logic.Formula {
	fs := make([]*logic.Formula, len(es))
	for i, e := range es {
		if e.Formula != nil {
			fs[i] = logic.Iff(e.Formula, logic.Truth(!values[i].IsZero()))
		} else {
			fs[i] = logic.Eq(e.Term, logic.Const(values[i]))
		}
	}
	return fs
}

// derive returns the derivation of a sample. Samples keep only their states, so it solves
// again for the other variables of each step. That costs less than the run did, and is
// not charged.
func (s *Search) derive(ctx context.Context, end *sample) (*derivation.Step, error) {
	var after derivation.Step
	for at, later := end, &after; at != nil; at, later = at.from, later.Premises[0] {
		r := at.rule.Rule
		answer, err := s.check(work.Unlimited(ctx), startingAt(r, at.from), pins(r.Args, at.values))
		if err != nil {
			return nil, err
		}
		if !answer.Sat {
			return nil, errors.New("internal error: a sampled step cannot be taken again")
		}
		step := &derivation.Step{Rule: r, Values: logic.Model{}}
		for _, v := range r.Vars() {
			step.Values[v] = answer.Model[v]
		}
		later.Premises = []*derivation.Step{step}
	}
	return after.Premises[0], nil
}
