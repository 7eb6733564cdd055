package values

import (
	"slices"

	"github.com/invar/invar/frontend/internal/c/ir"
)

// The initialiser of a table is a long run of stores, and every pass makes them again. One
// by one, each would copy the index of the table's contents.

// shortestTable is the fewest stores that are worth making at once.
const shortestTable = 16

// tableAt returns how many of instrs, from the first, store scalars without reading anything.
func tableAt(instrs []ir.Instr) int {
	var reads func(e ir.Expr) bool
	reads = func(e ir.Expr) bool {
		switch e.(type) {
		case *ir.Const, *ir.Address, *ir.String, *ir.Code, *ir.Offset, *ir.Convert, *ir.Binary:
			return slices.ContainsFunc(ir.Operands(e), reads)
		}
		return true
	}
	for i, instr := range instrs {
		if store, ok := instr.(*ir.Store); !ok || store.To.Dims != nil || store.Padding != nil || reads(store.To.Address) || reads(store.Value) {
			return i
		}
	}
	return len(instrs)
}

// table returns the effect of such stores. Those that go up one object are made at once.
func (c *compiler) table(instrs []ir.Instr) func(*state) {
	a := c.analysis
	var addresses, values []*node
	for _, instr := range instrs {
		store := instr.(*ir.Store)
		addresses, values = append(addresses, c.expression(store.To.Address)), append(values, c.expression(store.Value))
		c.noteStep(instr)
	}
	return func(s *state) {
		var object *Object
		var row []segment
		for i, instr := range instrs {
			to, p, v := instr.(*ir.Store).To, a.eval(s, addresses[i]), a.eval(s, values[i])
			bit, width := int64(to.Bit), int64(to.Of.Bits)
			sites := a.sites(s, p, bit, width, make([]site, 0, fewSites))
			isPlain := isStrong(p, sites) && sites[0].object.constant == nil
			if len(row) > 0 && (!isPlain || sites[0].object != object || sites[0].from < row[len(row)-1].to) {
				a.storeRow(s, object, row)
				row = row[:0]
			}
			if isPlain {
				object, row = sites[0].object, append(row, segment{sites[0].from, sites[0].from + width, width, v})
			} else {
				a.store(s, p, bit, width, v)
			}
		}
		if len(row) > 0 {
			a.storeRow(s, object, row)
		}
	}
}

// storeRow puts scalars in o, which are in the order of their places.
func (a *analysis) storeRow(s *state, o *Object, row []segment) {
	old, from, to := a.blockOf(s, o), row[0].from, row[len(row)-1].to
	a.setBlock(s, o, old.with(old.bits.replace(from, to, func(b *builder) {
		done := from
		for _, scalar := range row {
			for between := range old.bits.pieces(done, scalar.from) {
				b.add(between)
			}
			o.hold(scalar.value)
			b.add(scalar)
			done = scalar.to
		}
	}), from, to))
}
