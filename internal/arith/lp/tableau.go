// Package lp solves linear programs exactly, by a sparse simplex over the
// rationals.
package lp

import (
	"fmt"
	"slices"

	"github.com/invar/invar/logic"
)

// A Var is a variable of one Tableau. They are numbered from 0.
type Var int32

// An Entry is a variable times a coefficient.
type Entry struct {
	Var   Var
	Coeff logic.Rat
}

// A Side is one of a variable's two bounds.
type Side uint8

// The two sides.
const (
	Lower Side = iota
	Upper
)

// Side returns the bound of e's variable that keeps e from growing.
func (e Entry) Side() Side {
	if e.Coeff.Sign() > 0 {
		return Upper
	}
	return Lower
}

// Opposite returns the other side.
func (s Side) Opposite() Side { return 1 - s }

// Beyond reports whether v lies outside the given bound on side s.
func (s Side) Beyond(v, bound Value) bool {
	if s == Upper {
		return v.Cmp(bound) > 0
	}
	return v.Cmp(bound) < 0
}

// A Bound limits a variable on one side. The zero value is no limit.
type Bound struct {
	Value  Value
	Finite bool
}

// At returns the bound at v.
func At(v Value) Bound { return Bound{v, true} }

// Counts says how much work tableaux have done.
type Counts struct{ Problems, Pivots int }

// A Tableau is a set of variables with bounds, some of them defined as linear
// combinations of others (Dutertre and de Moura, 2006). The zero value is
// empty.
//
// Each row gives one basic variable in terms of the non-basic ones, and the
// current values always satisfy the rows. A variable whose value may break one
// of its bounds is on the list of suspects. Constraints are only ever bounds,
// so changing one leaves the rows as they are, and every solve starts warm
// from the last. Rows are sorted, and each variable lists the rows that it is
// in, so a pivot touches only what it changes.
type Tableau struct {
	Counts *Counts // if not nil, the work is added here
	// Lazy lets rows be dormant. A sum must then have no variable that Define has made.
	Lazy bool

	vars     []variable
	rows     []row
	suspects []Var
	scratch  []Entry
	goal     []Entry // the objective while maximising, in terms of non-basic variables
	conflict []Entry
	effort   int // entries updated and not yet charged
}

type variable struct {
	value   Value
	bounds  [2]Bound
	row     int32   // where it is basic, or nonBasic
	column  []int32 // the rows that mention it
	suspect bool

	dormant    bool    // its row is empty, and its value stale
	definition []Entry // only in a Lazy tableau
}

const nonBasic = -1

type row struct {
	basic   Var
	entries []Entry
}

// Reset empties t, and keeps its memory for what is added next.
func (t *Tableau) Reset() {
	t.vars, t.rows, t.suspects, t.effort = t.vars[:0], t.rows[:0], t.suspects[:0], 0
}

// recycled returns the element that Reset left beyond the end of a slice, so that its
// memory can be used again, or else the zero value.
func recycled[T any](s []T) (left T) {
	if len(s) < cap(s) {
		return s[:len(s)+1][len(s)]
	}
	return left
}

// NewVar adds a variable without bounds.
func (t *Tableau) NewVar() Var {
	old := recycled(t.vars)
	t.vars = append(t.vars, variable{row: nonBasic, column: old.column[:0], definition: old.definition[:0]})
	return Var(len(t.vars) - 1)
}

// Define adds a variable that always equals the sum of the entries.
func (t *Tableau) Define(sum []Entry) Var {
	v := t.NewVar()
	x := &t.vars[v]
	x.row, t.rows = int32(len(t.rows)), append(t.rows, row{v, recycled(t.rows).entries[:0]})
	if t.Lazy {
		x.definition, x.dormant = append(x.definition, sum...), true
	} else {
		t.fill(v, sum)
	}
	return v
}

// Len returns the number of variables.
func (t *Tableau) Len() int { return len(t.vars) }

// Bound returns a bound of v.
func (t *Tableau) Bound(v Var, side Side) Bound { return t.vars[v].bounds[side] }

// SetBound replaces a bound of v, by a looser one or a tighter one.
func (t *Tableau) SetBound(v Var, side Side, b Bound) {
	x := &t.vars[v]
	if x.bounds[side] = b; b.Finite && x.dormant {
		t.fill(v, x.definition)
	}
	if b.Finite && side.Beyond(x.value, b.Value) {
		t.suspect(v)
	}
}

// Value returns the current value of v. After a successful solve, all values
// are within their bounds.
func (t *Tableau) Value(v Var) Value {
	if t.vars[v].dormant {
		return t.valueOf(t.vars[v].definition)
	}
	return t.vars[v].value
}

// IsBasic reports whether v is basic. The values of the others fix the vertex.
func (t *Tableau) IsBasic(v Var) bool { return t.vars[v].row != nonBasic }

// Epsilon returns a positive number that can stand for ε in the current values
// without taking any of them out of its bounds.
func (t *Tableau) Epsilon() logic.Rat {
	eps := one
	for i := range t.vars {
		x := &t.vars[i]
		for _, b := range x.bounds {
			if !b.Finite || b.Value.Eps.Equal(x.value.Eps) {
				continue
			}
			gap := x.value.sub(b.Value)
			if meet := gap.Real.Quo(gap.Eps).Neg(); meet.Sign() > 0 && meet.Cmp(eps) < 0 {
				eps = meet
			}
		}
	}
	return eps
}

func (t *Tableau) suspect(v Var) {
	if x := &t.vars[v]; !x.suspect {
		x.suspect = true
		t.suspects = append(t.suspects, v)
	}
}

func (t *Tableau) valueOf(sum []Entry) Value {
	var value Value
	for _, e := range sum {
		value = value.addScaled(e.Coeff, t.vars[e.Var].value)
	}
	return value
}

// expand writes sum in terms of non-basic variables, in the space of buf.
func (t *Tableau) expand(buf, sum []Entry) []Entry {
	buf = buf[:0]
	for _, e := range sum {
		definition := []Entry{{e.Var, one}}
		if r := t.vars[e.Var].row; r != nonBasic {
			definition = t.rows[r].entries
		}
		buf = t.addScaled(buf, e.Coeff, definition, noRow)
	}
	return buf
}

const noRow = -1

// addScaled returns a + k·b in the space of a. Unless r is noRow, a is row r,
// and the columns are kept up to date.
func (t *Tableau) addScaled(a []Entry, k logic.Rat, b []Entry, r int32) []Entry {
	t.effort += len(a)/4 + len(b)*(1+cost(k))
	sum, rest := t.scratch[:0], a
	for _, e := range b {
		for len(rest) > 0 && rest[0].Var < e.Var {
			sum, rest = append(sum, rest[0]), rest[1:]
		}
		e.Coeff = e.Coeff.Mul(k)
		present := len(rest) > 0 && rest[0].Var == e.Var
		if present {
			e.Coeff, rest = e.Coeff.Add(rest[0].Coeff), rest[1:]
		}
		if !e.Coeff.IsZero() {
			sum = append(sum, e)
		}
		switch {
		case r == noRow:
		case !present:
			t.vars[e.Var].column = append(t.vars[e.Var].column, r)
		case e.Coeff.IsZero():
			t.unlist(e.Var, r)
		}
	}
	sum = append(sum, rest...)
	t.scratch = sum
	return append(a[:0], sum...)
}

// cost is what arithmetic on x costs beyond that on a small integer.
func cost(x logic.Rat) int {
	if _, small := x.Int64(); small {
		return 0
	}
	if _, small := x.Den().Int64(); small && !x.IsInt() {
		return 2
	}
	return 30
}

// find returns where v is, or would go, in the sorted entries.
func find(entries []Entry, v Var) (int, bool) {
	lo, hi := 0, len(entries)
	for lo < hi {
		if mid := (lo + hi) / 2; entries[mid].Var < v {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo, lo < len(entries) && entries[lo].Var == v
}

func (t *Tableau) coeff(r int32, v Var) logic.Rat {
	i, _ := find(t.rows[r].entries, v)
	return t.rows[r].entries[i].Coeff
}

// shift adds delta to the non-basic variable v, and lets the basic ones follow.
func (t *Tableau) shift(v Var, delta Value) {
	if delta == (Value{}) {
		return
	}
	t.effort += len(t.vars[v].column) * (1 + cost(delta.Real))
	t.vars[v].value = t.vars[v].value.addScaled(one, delta)
	for _, r := range t.vars[v].column {
		basic := t.rows[r].basic
		x := &t.vars[basic]
		x.value = x.value.addScaled(t.coeff(r, v), delta)
		if x.bounds[Lower].Finite || x.bounds[Upper].Finite {
			t.suspect(basic)
		}
	}
}

// pivot makes entering the basic variable of row r. No value changes.
func (t *Tableau) pivot(r int32, entering Var) {
	if t.Counts != nil {
		t.Counts.Pivots++
	}
	leaving, entries := t.rows[r].basic, t.rows[r].entries
	at, _ := find(entries, entering)
	inverse := entries[at].Coeff.Inv()
	entries = slices.Delete(entries, at, at+1)
	for i := range entries {
		entries[i].Coeff = entries[i].Coeff.Mul(inverse).Neg()
	}
	at, _ = find(entries, leaving)
	entries = slices.Insert(entries, at, Entry{leaving, inverse})
	t.rows[r] = row{entering, entries}
	t.vars[leaving].row, t.vars[entering].row = nonBasic, r
	t.vars[leaving].column = append(t.vars[leaving].column, r)

	for _, other := range t.vars[entering].column {
		if other != r {
			t.rows[other].entries = t.substitute(t.rows[other].entries, r, other)
		}
	}
	t.vars[entering].column = t.vars[entering].column[:0]
	t.goal = t.substitute(t.goal, r, noRow)
}

// substitute replaces the basic variable of row r in sum, which is row at.
func (t *Tableau) substitute(sum []Entry, r, at int32) []Entry {
	i, found := find(sum, t.rows[r].basic)
	if !found {
		return sum
	}
	k := sum[i].Coeff
	return t.addScaled(slices.Delete(sum, i, i+1), k, t.rows[r].entries, at)
}

// checksIntegrity makes each solve check the integrity of the tableau. Tests set it.
var checksIntegrity bool

func (t *Tableau) checkIntegrity() {
	if !checksIntegrity {
		return
	}
	listed := 0
	for v := range t.vars {
		listed += len(t.vars[v].column)
		if _, broken := t.brokenBound(Var(v)); broken && !t.vars[v].suspect {
			panic(fmt.Sprintf("lp: variable %d breaks a bound unsuspected", v))
		}
	}
	for r, row := range t.rows {
		ok := t.vars[row.basic].row == int32(r) && (t.vars[row.basic].dormant || t.valueOf(row.entries).Cmp(t.Value(row.basic)) == 0)
		for i, e := range row.entries {
			ok = ok && !e.Coeff.IsZero() && !t.IsBasic(e.Var) && (i == 0 || row.entries[i-1].Var < e.Var) &&
				slices.Contains(t.vars[e.Var].column, int32(r))
		}
		if !ok {
			panic(fmt.Sprintf("lp: row %d is corrupt", r))
		}
		listed -= len(row.entries)
	}
	if listed != 0 {
		panic("lp: a column lists a row that does not mention it")
	}
}
