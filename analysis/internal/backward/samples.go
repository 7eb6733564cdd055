package backward

import (
	"context"
	"math/bits"
	"slices"

	"github.com/invar/invar/internal/arith/qe"
	"github.com/invar/invar/internal/run/work"
	"github.com/invar/invar/logic"
)

// A sample is a state that a run has reached, or a failure.
type sample struct {
	rule   *rule       // that led here
	from   *sample     // nil if the rule has no source
	values []logic.Rat // of the variables of the rule's target
}

// A table holds the samples of one place, and remembers which of them satisfy each
// literal that it was asked about. A cube then costs one AND for 64 samples.
type table struct {
	vars    []*logic.Var
	samples []*sample
	byHash  map[uint64]*sample
	columns map[uint64]*column // by the hash of the literal
	effort  int                // values read and not yet charged
}

// A column says which of the first rows samples satisfy a literal.
type column struct {
	literal, atom *logic.Formula
	indices       []int // of the atom's variables among the table's
	rows          int
	members       set
}

// A set has a bit for each sample of a table.
type set []uint64

func newTable(vars []*logic.Var) table {
	return table{vars: vars, byHash: map[uint64]*sample{}, columns: map[uint64]*column{}}
}

// add returns the sample with the values of s, which is s if they are new.
func (t *table) add(s *sample) *sample {
	var hash uint64
	for _, x := range s.values {
		hash = 31*hash + logic.Const(x).Hash()
	}
	for ; t.byHash[hash] != nil; hash++ {
		if old := t.byHash[hash]; slices.EqualFunc(old.values, s.values, logic.Rat.Equal) {
			return old
		}
	}
	t.byHash[hash], t.samples = s, append(t.samples, s)
	return s
}

func (t *table) columnsOf(cube qe.Cube) []*column {
	const mostColumns = 1 << 13
	if len(t.columns) > mostColumns {
		clear(t.columns)
	}
	columns := make([]*column, len(cube))
	for i, l := range cube {
		c := t.columns[l.Hash()]
		if c == nil || !c.literal.Equal(l) {
			c = &column{literal: l, atom: l}
			if l.Op() == logic.OpNot {
				c.atom = l.Args()[0]
			}
			for _, m := range c.atom.Term().Monomials() {
				c.indices = append(c.indices, slices.Index(t.vars, m.Var))
			}
			t.columns[l.Hash()] = c
		}
		columns[i] = c
	}
	return columns
}

// members returns the samples that satisfy the literal of c. The caller must not modify them.
func (t *table) members(c *column) set {
	for t.effort += (len(t.samples) - c.rows) * len(c.indices); c.rows < len(t.samples); c.rows++ {
		if c.rows%64 == 0 {
			c.members = append(c.members, 0)
		}
		value := c.atom.Term().Constant()
		for i, m := range c.atom.Term().Monomials() {
			value = value.Add(m.Coeff.Mul(t.samples[c.rows].values[c.indices[i]]))
		}
		if holds(c.atom, value) == (c.atom == c.literal) {
			c.members[c.rows/64] |= 1 << (c.rows % 64)
		}
	}
	return c.members
}

// holds decides an atom whose term has the value.
func holds(atom *logic.Formula, value logic.Rat) bool {
	switch atom.Op() {
	case logic.OpVar:
		return !value.IsZero()
	case logic.OpLe:
		return value.Sign() <= 0
	case logic.OpLt:
		return value.Sign() < 0
	default:
		return atom.WithTerm(logic.Const(value)) == logic.True()
	}
}

// word returns which of the 64 samples from number 64·i on are in all the columns.
func (t *table) word(columns []*column, i int) uint64 {
	word := ^uint64(0) >> max(0, 64*(i+1)-len(t.samples))
	for _, c := range columns {
		if word &= t.members(c)[i]; word == 0 {
			break
		}
	}
	return word
}

// find returns the oldest sample that is in all the columns, or nil. It may skip the
// samples before number since.
func (t *table) find(columns []*column, since int) *sample {
	for i := since / 64; 64*i < len(t.samples); i++ {
		if word := t.word(columns, i); word != 0 {
			return t.samples[64*i+bits.TrailingZeros64(word)]
		}
	}
	return nil
}

// fewest takes columns that have no sample in common, and returns a few of them that
// have none either. It is the greedy algorithm for set cover.
func (t *table) fewest(columns []*column) (chosen []*column) {
	left := make(set, (len(t.samples)+63)/64)
	for count := len(t.samples); count > 0; {
		for i := range left {
			left[i] = t.word(chosen, i)
		}
		var best *column
		for _, c := range columns {
			if n := left.common(t.members(c)); n < count {
				best, count = c, n
			}
		}
		chosen, t.effort = append(chosen, best), t.effort+len(columns)*len(left)/8
	}
	for i := len(chosen) - 2; i >= 0; i-- {
		if rest := slices.Concat(chosen[:i], chosen[i+1:]); t.find(rest, 0) == nil {
			chosen = rest
		}
	}
	return chosen
}

// common counts the members of both sets.
func (s set) common(other set) (n int) {
	for i := range s {
		n += bits.OnesCount64(s[i] & other[i])
	}
	return n
}

// charge spends the work done since the last call. If that ends the budget, the next
// query reports it.
func (t *table) charge(ctx context.Context) {
	const valuesPerUnit = 32
	_ = work.Spend(ctx, t.effort/valuesPerUnit)
	t.effort %= valuesPerUnit
}
