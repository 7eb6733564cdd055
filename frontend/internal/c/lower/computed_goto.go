package lower

import (
	"maps"
	"slices"

	"modernc.org/cc/v4"

	"github.com/invar/invar/frontend/internal/c/ir"
	"github.com/invar/invar/logic"
)

// In GNU C, &&name is the address of a label, and goto *p jumps to one. Each such
// label gets a number for its address, and a jump is a switch over those of its function.

const tameLabels = "each computed `goto` reaches a label of its function, and nothing else depends on where a label lies"

// A computedGoto is a switch that waits for its cases, until all labels are known.
type computedGoto struct {
	from     *ir.Block
	dispatch *ir.Switch
}

// labelAddress lowers &&name. That may be in the initialiser of a static, which
// is not part of the function's code.
func (l *lowerer) labelAddress(name cc.Token) value {
	if l.scope.function == nil {
		panic(l.invalid(name, "the label `%s` is outside a function", name.Src()))
	}
	named := l.labelOf(l.scope.function, name)
	if named.address.IsZero() {
		l.addressedLabels++
		named.address = logic.Integer(l.addressedLabels)
	}
	l.assuming(tameLabels)
	return value{l.pointerTo(voidType), []ir.Expr{convert(&ir.Const{Of: l.sizeType(), Value: named.address}, l.addressType())}}
}

func (l *lowerer) computedGoto(n *cc.JumpStatement) {
	if l.scope.function != l.builder {
		panic(l.unsupported(n, "a computed `goto` in code that is not run"))
	}
	live := len(l.live)
	address := l.converted(n, l.value(n.ExpressionList), number(l.sizeType()))
	jump := computedGoto{dispatch: &ir.Switch{Value: l.keep(address.expr()), Default: new(ir.Block), At: l.at}}
	l.showLeftScope()
	jump.from = l.block
	l.release(live)
	l.end(jump.dispatch)
	l.deadEnd(jump.dispatch.Default, &ir.Stop{}, new(ir.Block))
	l.computedGotos = append(l.computedGotos, jump)
	l.assuming(tameLabels)
}

// finishComputedGotos gives each a case for every label whose address is taken.
func (l *lowerer) finishComputedGotos() {
	for _, jump := range l.computedGotos {
		for _, key := range slices.Sorted(maps.Keys(l.labels)) {
			named := l.labels[key]
			if named.address.IsZero() {
				continue
			}
			jump.dispatch.Cases = append(jump.dispatch.Cases, ir.Case{Value: named.address, Target: named.block})
			if named.block.Index <= jump.from.Index {
				l.mayCloseLoop(named)
			}
		}
	}
}
