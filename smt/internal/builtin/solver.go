// Package builtin decides formulas in process, by a budgeted search over their
// branches on top of the exact simplex. It answers easy queries sooner than a
// real solver can start, and gives up on hard ones.
package builtin

import (
	"context"
	"errors"
	"slices"

	"github.com/invar/invar/internal/arith/lp"
	"github.com/invar/invar/internal/run/work"
	"github.com/invar/invar/logic"
)

// ErrBudget says that the budget was spent before the query was decided.
var ErrBudget = errors.New("the built-in solver's budget is spent")

// A Budget limits one query. It counts steps and not time, so that answers
// can be reproduced.
type Budget struct{ Conflicts, Branches int }

// A Solver is conflict-driven clause learning over a circuit.
//
// Formulas become gates once and stay. Nothing is ever asserted: a query
// assumes the gates of its formulas, so every clause, learnt or not, is valid
// and serves all later queries. The search only assigns what it needs to
// justify the assumptions, so it follows one path through a formula, and gates
// that are left from earlier queries cost little. The formulas with which a query
// starts like the last one are still on the trail, with their consequences.
type Solver struct {
	nodes   []node
	value   []truth   // by literal
	watches [][]watch // by literal: the clauses to visit when it becomes false
	spare   []watch   // memory for the first watches of literals
	arena   []literal
	learnt  int

	query       []*logic.Formula // the last one
	assumptions []literal        // its gates; assumption i is the decision of level i+1

	trail      []literal
	levels     []level
	propagated int // trail[:propagated] has been through the clauses
	justified  int // the gates in trail[:justified] follow from their inputs
	recent     recency
	patience   int // the conflicts that a query may have before intervals are tried

	encoding
	theory
}

// A level remembers the state before a decision.
type level struct{ trail, justified, bounds int }

// Reset makes s a solver that knows no formula, and keeps its memory for the
// next ones. The zero value needs it before its first use. If the next are like
// the last, it also keeps its experience of intervals.
func (s *Solver) Reset(alike bool) {
	if !alike {
		s.patience = 0
	}
	s.nodes, s.value, s.watches, s.learnt = s.nodes[:0], s.value[:0], s.watches[:0], 0
	s.trail, s.propagated, s.justified = s.trail[:0], 0, 0
	s.arena, s.levels, s.query, s.assumptions = s.arena[:0], s.levels[:0], s.query[:0], s.assumptions[:0]
	s.encoding.reset()
	s.theory.reset()
	s.assign(s.newNode(node{kind: andGate, inputs: s.store()}), noList) // the literal always
}

// Size measures what s has gathered, in gates and atoms. A learnt clause counts for
// less: it took longer to find, and is more likely to be of use again.
func (s *Solver) Size() int { return len(s.nodes) + s.learnt/8 }

// Check decides the conjunction of fs. It returns a model, or else the indices
// of some of fs that have none together.
func (s *Solver) Check(ctx context.Context, fs []*logic.Formula, budget Budget) (model logic.Model, core []int, err error) {
	common, known := 0, len(s.nodes)
	for common < min(len(fs), len(s.query)) && fs[common] == s.query[common] {
		common++
	}
	s.backtrack(common)
	s.query, s.assumptions = append(s.query[:common], fs[common:]...), s.assumptions[:common]
	for _, f := range fs[common:] {
		s.assumptions = append(s.assumptions, s.encode(f))
	}
	_ = work.Spend(ctx, 2*(len(s.nodes)-known)+len(s.nodes)/16) // the search sees if that was too much
	if model, core, err = s.search(ctx, budget); err != nil {
		s.backtrack(0) // it may have stopped at a conflict
	}
	return model, core, err
}

func (s *Solver) search(ctx context.Context, budget Budget) (model logic.Model, core []int, err error) {
	s.recent.clear()
	s.branches = 0
	assumptions, goal, triedIntervals := s.assumptions, always, false
	for conflicts, nextRestart := 0, firstRestart; ; {
		conflict, err := s.deduce(ctx, len(s.levels) >= len(assumptions))
		switch {
		case err != nil:
			return nil, nil, err
		case conflict != nil:
			if conflicts++; conflicts > budget.Conflicts {
				return nil, nil, ErrBudget
			}
			if len(conflict) >= longConflict && conflicts > s.patience && !triedIntervals {
				if triedIntervals = true; s.tryIntervals(s.query) {
					s.backtrack(0)
					return nil, indices(len(assumptions)), nil
				}
			}
			switch conflicts {
			case wide:
				goal = s.goalOf(assumptions, wide)
			case stubborn:
				goal = s.goalOf(assumptions, 2)
			}
			if s.learn(conflict); goal != always && len(s.levels) <= len(assumptions) {
				s.recent.clear() // those conflicts were about an arm that is now settled
			}
		case len(s.levels) < len(assumptions):
			next := assumptions[len(s.levels)]
			if s.value[next] == no {
				return nil, s.blame(next), nil
			}
			s.decide(next)
		case conflicts >= nextRestart:
			nextRestart += nextRestart / 2
			s.backtrack(len(assumptions))
		default:
			next, found := s.choose(ctx, goal, conflicts >= stubborn)
			if !found {
				return s.model(), nil, nil
			}
			if s.branches > budget.Branches {
				return nil, nil, ErrBudget
			}
			s.decide(next)
		}
	}
}

const (
	firstRestart = 100
	longConflict = 32   // literals: a sign that a bound is carried through many branches
	wide         = 32   // arms
	stubborn     = 1000 // conflicts, after which the arms of any goal are taken one at a time
)

// tryIntervals reports whether intervals refute fs. That costs as much as many
// conflicts, so each miss puts the next try off for longer.
func (s *Solver) tryIntervals(fs []*logic.Formula) bool {
	const mostPatience = 500
	if s.patience = min(2*s.patience+1, mostPatience); !refutedByIntervals(fs, 4*len(s.nodes)) {
		return false
	}
	s.patience = 0
	return true
}

// goalOf returns the last assumption if it is a disjunction of so many arms, and otherwise
// always. Such a query is many in one, as when any of many bounds may break. If
// the search picks the arm first, it need not walk the rest of the formula for each.
// That is only for queries that resist, since a model found so tends to break
// just the one bound.
func (s *Solver) goalOf(assumptions []literal, arms int) literal {
	if n := len(assumptions); n > 0 && assumptions[n-1].negated() && len(s.inputs(assumptions[n-1])) >= arms {
		return assumptions[n-1]
	}
	return always
}

func indices(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

// deduce draws the consequences of the trail, the arithmetic ones too if
// thorough, and returns a clause that they falsify, or nil.
func (s *Solver) deduce(ctx context.Context, thorough bool) ([]literal, error) {
	before := s.propagated
	conflict := s.propagate()
	const literalsPerUnit = 8
	if err := work.Spend(ctx, 1+(s.propagated-before)/literalsPerUnit); err != nil || conflict != nil {
		return conflict, err
	}
	s.imposeBounds()
	if !thorough {
		return nil, nil
	}
	if feasible, err := s.problem.Feasible(ctx); feasible || err != nil {
		return nil, err
	}
	return s.explain(s.problem.Conflict()), ctx.Err()
}

// choose returns the next decision: a node from a recent conflict, an input of
// a gate that is not justified yet, the goal first, or a branch towards integer
// values. With goalFirst the goal goes before the conflicts too.
func (s *Solver) choose(ctx context.Context, goal literal, goalFirst bool) (literal, bool) {
	if goalFirst {
		if l, found := s.justify(goal); found {
			return l, true
		}
	}
	if l, found := s.recent.next(s); found {
		return s.preferred(l), true
	}
	if l, found := s.justify(goal); found {
		return l, true
	}
	for ; s.justified < len(s.trail); s.justified++ {
		if l, found := s.justify(s.trail[s.justified]); found {
			return l, true
		}
	}
	if !s.hasInts {
		return 0, false
	}
	_ = work.Spend(ctx, len(s.undo)/2)
	return s.branch(ctx)
}

// justify returns a literal to decide if the value of the gate l does not yet
// follow from its inputs.
func (s *Solver) justify(l literal) (literal, bool) {
	switch n := s.node(l); {
	case n.kind == iteGate:
		in := s.inputs(l)
		if s.value[in[0]] == open && (s.value[in[1]] == open || s.value[in[2]] == open) {
			return s.preferred(in[0]), true
		}
	case n.kind == andGate && l.negated():
		inputs := s.inputs(l)
		if slices.ContainsFunc(inputs, func(in literal) bool { return s.value[in] == no }) {
			return 0, false
		}
		choice := noLiteral
		for _, in := range inputs {
			if s.value[in] != open {
				continue
			}
			if s.preferred(in) != in {
				return in.not(), true
			}
			if choice == noLiteral {
				choice = in.not()
			}
		}
		return choice, true
	}
	return 0, false
}

// preferred returns l or its negation: for an atom the one that holds of the
// current values and so needs no pivot, otherwise the one that held last.
func (s *Solver) preferred(l literal) literal {
	n, l := s.node(l), l.positive()
	if n.kind == boundAtom && lp.Upper.Beyond(s.problem.Value(n.form), s.limit(l)) || n.kind != boundAtom && !n.phase {
		return l.not()
	}
	return l
}

func (s *Solver) decide(l literal) {
	s.levels = append(s.levels, level{len(s.trail), s.justified, len(s.undo)})
	if s.value[l] == open {
		s.assign(l, noList)
	}
}

func (s *Solver) assign(l literal, reason list) {
	s.value[l], s.value[l.not()] = yes, no
	n := s.node(l)
	n.level, n.reason, n.phase = int32(len(s.levels)), reason, !l.negated()
	s.trail = append(s.trail, l)
}

// backtrack undoes all but the first depth decisions.
func (s *Solver) backtrack(depth int) {
	if len(s.levels) <= depth {
		return
	}
	to := s.levels[depth]
	for _, l := range s.trail[to.trail:] {
		s.value[l], s.value[l.not()] = open, open
	}
	s.trail, s.levels = s.trail[:to.trail], s.levels[:depth]
	s.propagated, s.imposed, s.justified = to.trail, to.trail, to.justified
	s.restoreBounds(to.bounds)
	s.recent.rewind()
}

func (s *Solver) model() logic.Model {
	model := s.problem.Model()
	for v, x := range model {
		if v.Sort() == logic.Int { // fractional only if no atom on the trail has it
			model[v] = x.Floor()
		}
	}
	for v, l := range s.bools {
		if s.value[l] == yes {
			model[v] = logic.Integer(1)
		}
	}
	return model
}
