package builtin

import (
	"math"
	"slices"
)

// A literal is a node's index times two, plus one if it is negated.
type literal int32

const (
	always    literal = 0
	noLiteral literal = -1
)

func (l literal) not() literal      { return l ^ 1 }
func (l literal) positive() literal { return l &^ 1 }
func (l literal) negated() bool     { return l&1 == 1 }

type truth int8

const (
	open truth = iota
	yes
	no
)

// A list is the place of some literals in the arena, where their number precedes them.
// Propagation waits mostly for memory, so clauses, watches and nodes are small, lie
// side by side, and hold no pointer for the garbage collector to follow.
type list int32

const noList list = 0

func (s *Solver) store(literals ...literal) list {
	s.arena = append(append(s.arena, literal(len(literals))), literals...)
	return list(len(s.arena) - len(literals))
}

func (s *Solver) literals(at list) []literal { return s.arena[at : at+list(s.arena[at-1])] }

// A watch points to a clause whose first two literals are watched. While the
// blocker is true the clause need not be read. A clause of two literals is never
// read: its list is negated, and starts with the blocker.
type watch struct {
	clause  list
	blocker literal
}

// watch stores a clause, and returns it as a reason for its first literal.
func (s *Solver) watch(clause []literal) list {
	a, b, stored := clause[0], clause[1], s.store(clause...)
	if len(clause) == 2 {
		s.addWatch(a, watch{-s.store(b, a), b})
		s.addWatch(b, watch{-stored, a})
	} else {
		s.addWatch(a, watch{stored, b})
		s.addWatch(b, watch{stored, a})
	}
	return stored
}

func (s *Solver) addWatch(l literal, w watch) {
	const usual = 4
	if s.watches[l] == nil {
		if len(s.spare) == 0 {
			s.spare = make([]watch, usual*(8+len(s.nodes)/8))
		}
		s.watches[l], s.spare = s.spare[:0:usual], s.spare[usual:]
	}
	s.watches[l] = append(s.watches[l], w)
}

// fixed returns the value that l has before the first decision.
func (s *Solver) fixed(l literal) truth {
	if s.value[l] != open && s.node(l).level > 0 {
		return open
	}
	return s.value[l]
}

// addClause adds a valid clause. A literal that it forces is assigned at the current
// level, which may be later than need be. A backtrack can then lose that consequence,
// but the watch on the literal still finds any conflict.
func (s *Solver) addClause(clause ...literal) {
	clause = slices.DeleteFunc(clause, func(l literal) bool { return s.fixed(l) == no })
	lasts := func(l literal) int32 { // up to which level it is not false
		if s.value[l] == no {
			return s.node(l).level - 1
		}
		return math.MaxInt32
	}
	for watched := range min(2, len(clause)) {
		for i := watched + 1; i < len(clause) && s.value[clause[watched]] == no; i++ {
			if lasts(clause[i]) > lasts(clause[watched]) {
				clause[watched], clause[i] = clause[i], clause[watched]
			}
		}
	}
	if len(clause) == 1 || s.value[clause[0]] == no {
		s.backtrack(0)
	}
	reason := noList
	if len(clause) > 1 {
		reason = s.watch(clause)
	}
	if s.value[clause[0]] == open && (len(clause) == 1 || s.value[clause[1]] == no) {
		s.assign(clause[0], reason)
	}
}

// propagate assigns what the clauses force, and returns one that is false, or nil.
func (s *Solver) propagate() []literal {
	for s.propagated < len(s.trail) {
		falsified := s.trail[s.propagated].not()
		s.propagated++
		watches := s.watches[falsified]
		kept := watches[:0]
		for i, w := range watches {
			if s.value[w.blocker] == yes {
				kept = append(kept, w)
				continue
			}
			reason := -w.clause
			if w.clause > 0 {
				c := s.literals(w.clause)
				if c[0] == falsified {
					c[0], c[1] = c[1], c[0]
				}
				if s.value[c[0]] != yes && s.rewatch(w.clause, c) {
					continue
				}
				reason, w.blocker = w.clause, c[0]
			}
			kept = append(kept, w)
			switch s.value[w.blocker] {
			case open:
				s.assign(w.blocker, reason)
			case no:
				s.watches[falsified] = append(kept, watches[i+1:]...)
				return s.literals(reason)
			}
		}
		s.watches[falsified] = kept
	}
	return nil
}

// rewatch replaces the false literal c[1] by a later one that is not false.
func (s *Solver) rewatch(at list, c []literal) bool {
	for k := 2; k < len(c); k++ {
		if s.value[c[k]] != no {
			c[1], c[k] = c[k], c[1]
			s.addWatch(c[1], watch{at, c[0]})
			return true
		}
	}
	return false
}

// learn resolves a false clause up to its first unique implication point, and
// jumps back to where the result forces that literal.
func (s *Solver) learn(conflict []literal) {
	var depth int32
	for _, l := range conflict {
		depth = max(depth, s.node(l).level)
	}
	s.backtrack(int(depth))

	clause := []literal{noLiteral}
	for at, pending := len(s.trail), 0; ; {
		for _, l := range conflict {
			if n := s.node(l); !n.seen && n.level > 0 {
				n.seen = true
				s.recent.bump(s, l)
				if n.level == depth {
					pending++
				} else {
					clause = append(clause, l)
				}
			}
		}
		at--
		for !s.node(s.trail[at]).seen {
			at--
		}
		n := s.node(s.trail[at])
		n.seen = false
		if pending--; pending == 0 {
			clause[0] = s.trail[at].not()
			break
		}
		conflict = s.literals(n.reason)[1:]
	}
	clause = s.minimize(clause)

	depth = 0
	for i := 1; i < len(clause); i++ {
		if level := s.node(clause[i]).level; level > depth {
			depth, clause[1], clause[i] = level, clause[i], clause[1]
		}
	}
	s.backtrack(int(depth))
	reason := noList
	if len(clause) > 1 {
		reason = s.watch(clause)
		s.learnt++
	}
	s.assign(clause[0], reason)
}

// minimize drops the literals that others in the clause force, and clears the
// marks that learn left on them.
func (s *Solver) minimize(clause []literal) []literal {
	outside := func(l literal) bool { return !s.node(l).seen && s.node(l).level > 0 }
	kept := append(make([]literal, 0, len(clause)), clause[0])
	for _, l := range clause[1:] {
		if reason := s.node(l).reason; reason == noList || slices.ContainsFunc(s.literals(reason)[1:], outside) {
			kept = append(kept, l)
		}
	}
	for _, l := range clause[1:] {
		s.node(l).seen = false
	}
	return kept
}

// blame returns the indices of the next assumption, which is false, and of the
// earlier ones that make it so.
func (s *Solver) blame(failed literal) []int {
	core := []int{len(s.levels)}
	s.node(failed).seen = true
	for _, l := range slices.Backward(s.trail) {
		n := s.node(l)
		switch {
		case !n.seen || n.level == 0:
		case n.reason == noList:
			core = append(core, int(n.level)-1)
		default:
			for _, cause := range s.literals(n.reason)[1:] {
				s.node(cause).seen = true
			}
		}
		n.seen = false
	}
	slices.Reverse(core)
	return core
}

// recency lists the nodes that took part in the conflicts of this query, the
// latest last. An entry is stale unless its node's place points back to it.
type recency struct {
	order  []literal
	cursor int // order[cursor:] is stale or assigned
}

func (r *recency) clear()  { r.order, r.cursor = r.order[:0], 0 }
func (r *recency) rewind() { r.cursor = len(r.order) }

func (r *recency) bump(s *Solver, l literal) {
	if len(r.order) > 2*len(s.nodes) {
		live := r.order[:0]
		for i, m := range r.order {
			if n := s.node(m); int(n.place) == i {
				n.place, live = int32(len(live)), append(live, m)
			}
		}
		r.order = live
	}
	s.node(l).place, r.order = int32(len(r.order)), append(r.order, l)
}

func (r *recency) next(s *Solver) (literal, bool) {
	for ; r.cursor > 0; r.cursor-- {
		if l := r.order[r.cursor-1]; s.value[l] == open && int(s.node(l).place) == r.cursor-1 {
			return l, true
		}
	}
	return 0, false
}
