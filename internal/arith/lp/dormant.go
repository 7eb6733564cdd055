package lp

import "slices"

// A solver of formulas defines a variable for every atom, but bounds only those on one
// path, so most of what a pivot updates bears on nothing. In a Lazy tableau a row whose
// variable has no bounds is therefore dormant: it is emptied, and derived again from the
// variable's definition when that gets a bound.

// retire makes dormant those rows that mention v and can be.
func (t *Tableau) retire(v Var) {
	for i := len(t.vars[v].column) - 1; t.Lazy && i >= 0; i-- {
		r := t.vars[v].column[i]
		x := &t.vars[t.rows[r].basic]
		if len(x.definition) == 0 || x.bounds[Lower].Finite || x.bounds[Upper].Finite {
			continue
		}
		t.effort += len(t.rows[r].entries) / 2
		for _, e := range t.rows[r].entries {
			t.unlist(e.Var, r)
		}
		x.dormant, t.rows[r].entries = true, t.rows[r].entries[:0]
	}
}

// fill gives the basic variable v, whose row is empty, the value of a sum.
func (t *Tableau) fill(v Var, sum []Entry) {
	x := &t.vars[v]
	entries := t.expand(t.rows[x.row].entries, sum)
	for _, e := range entries {
		t.vars[e.Var].column = append(t.vars[e.Var].column, x.row)
	}
	t.rows[x.row].entries, x.value, x.dormant = entries, t.valueOf(sum), false
}

// unlist notes that row r no longer mentions v.
func (t *Tableau) unlist(v Var, r int32) {
	x := &t.vars[v]
	last := len(x.column) - 1
	x.column[slices.Index(x.column, r)] = x.column[last]
	x.column = x.column[:last]
}
