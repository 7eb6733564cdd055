package lower

import (
	"math/big"

	"modernc.org/cc/v4"

	"github.com/invar/invar/frontend/internal/c/ir"
	"github.com/invar/invar/logic"
)

// constant returns the value of n, if it is a constant integer.
func (l *lowerer) constant(n cc.ExpressionNode) (logic.Rat, bool) {
	if c := l.typedConstant(n); c != nil {
		return c.Value, true
	}
	return logic.Rat{}, false
}

// typedConstant returns n, promoted, or nil if it is no constant integer. It lowers
// n like any expression and runs the code, so that there is one account of C's
// operators. The compiler works n out, so none of the checks of a run apply.
func (l *lowerer) typedConstant(n cc.ExpressionNode) *ir.Const {
	defer func(checks Checks) { l.Checks = checks }(l.Checks)
	l.Checks &^= Overflow
	var result ir.Expr
	var code *ir.Function
	if try(func() { code = l.rehearse(func() { l.folding = true; result = l.integerValue(n) }) }) != nil {
		return nil
	}
	if c, ok := constantResult(code, result); ok {
		return &ir.Const{Of: result.Type(), Value: c}
	}
	return nil
}

// constantResult returns the value that result has after code, if that is a constant.
func constantResult(code *ir.Function, result ir.Expr) (logic.Rat, bool) {
	known := temporaryValues{}
	for b := code.Blocks[0]; known.run(b.Instrs); {
		var next *ir.Block
		switch end := b.End.(type) {
		case nil:
			return known.evaluate(result)
		case *ir.Goto:
			next = end.Target
		case *ir.Branch:
			if c, ok := known.evaluate(end.Cond); ok && c.IsZero() {
				next = end.Else
			} else if ok {
				next = end.Then
			}
		}
		// A statement expression can loop, or jump out of the code.
		if next == nil || next.Index <= b.Index || next.Index >= len(code.Blocks) || code.Blocks[next.Index] != next {
			break
		}
		b = next
	}
	return logic.Rat{}, false
}

// folded returns e as a constant, if its operands are constant integers and C
// defines the result.
func folded(e ir.Expr) ir.Expr {
	for _, operand := range ir.Operands(e) {
		if _, ok := operand.(*ir.Const); !ok {
			return e
		}
	}
	if c, ok := temporaryValues(nil).evaluate(e); ok {
		return &ir.Const{Of: e.Type(), Value: c}
	}
	return e
}

// numericAddress returns the pointer e as a number, if it points into no object
// but is reckoned from a constant. That is how offsetof is written.
func (l *lowerer) numericAddress(e ir.Expr) (ir.Expr, bool) {
	t := l.sizeType()
	switch e := e.(type) {
	case *ir.Const:
		return convert(e, t), true
	case *ir.Offset:
		if base, ok := l.numericAddress(e.Base); ok {
			return arithmetic(ir.Add, t, base, arithmetic(ir.Mul, t, e.Index, e.Stride)), true
		}
	}
	return e, false
}

// smallConstant returns e, which may be nil, if it is a constant that fits.
func smallConstant(e ir.Expr) (int64, bool) {
	if c, ok := e.(*ir.Const); ok {
		return c.Value.Int64()
	}
	return 0, false
}

func isZero(e ir.Expr) bool {
	c, ok := e.(*ir.Const)
	return ok && c.Value.IsZero()
}

// holds reports whether c is a value of the integer type t.
func holds(t ir.Type, c logic.Rat) bool {
	lo, hi := t.Range()
	return lo.Cmp(c) <= 0 && c.Cmp(hi) <= 0
}

// temporaryValues is the state of a constant expression's code.
type temporaryValues map[*ir.Var]logic.Rat

// run reports whether instrs do no more than give constants to temporaries.
func (known temporaryValues) run(instrs []ir.Instr) bool {
	for _, instr := range instrs {
		a, ok := instr.(*ir.Assign)
		if !ok || a.Var.Name != "" {
			return false
		}
		if known[a.Var], ok = known.evaluate(a.Value); !ok {
			return false
		}
	}
	return true
}

func (known temporaryValues) evaluate(e ir.Expr) (logic.Rat, bool) {
	if e.Type().Kind == ir.Float && known == nil { // only where C demands a constant: a proof does not round
		return logic.Rat{}, false
	}
	var args []logic.Rat
	for _, operand := range ir.Operands(e) {
		c, ok := known.evaluate(operand)
		if !ok {
			return c, false
		}
		args = append(args, c)
	}
	if v, ok := e.(*ir.Var); ok {
		c, ok := known[v]
		return c, ok
	}
	if e.Type().Kind == ir.Float {
		return floatResult(e, args)
	}
	switch e := e.(type) {
	case *ir.Const:
		return e.Value, true
	case *ir.Convert:
		if e.X.Type().Kind == ir.Float && e.To.Kind != ir.Bool {
			whole := args[0].Floor()
			if whole.Sign() < 0 {
				whole = args[0].Ceil()
			}
			return whole, holds(e.To, whole)
		}
		return wrapped(args[0], e.To), true
	case *ir.Compare:
		d := args[0].Cmp(args[1])
		return truth([...]bool{ir.Eq: d == 0, ir.Ne: d != 0, ir.Lt: d < 0, ir.Le: d <= 0, ir.Gt: d > 0, ir.Ge: d >= 0}[e.Rel]), true
	case *ir.Binary:
		c, ok := calculate(e.Op, e.Of, args[0].Big().Num(), args[1].Big().Num())
		return wrapped(c, e.Of), ok && (e.Of.Kind != ir.Signed || e.Op == ir.Shl || holds(e.Of, c))
	}
	return logic.Rat{}, false
}

// floatResult returns the value of e, given those of its operands, rounded to its
// floating type as the compiler does.
func floatResult(e ir.Expr, args []logic.Rat) (logic.Rat, bool) {
	var exact logic.Rat
	switch e := e.(type) {
	case *ir.Const:
		exact = e.Value
	case *ir.Convert:
		exact = args[0]
	case *ir.Binary:
		if e.Op == ir.Div && args[1].IsZero() {
			return exact, false
		}
		exact = [...]func(x, y logic.Rat) logic.Rat{
			ir.Add: logic.Rat.Add, ir.Sub: logic.Rat.Sub, ir.Mul: logic.Rat.Mul, ir.Div: logic.Rat.Quo,
		}[e.Op](args[0], args[1])
	default:
		return exact, false
	}
	const maxExponent = 125 // within it, no type overflows or loses digits
	digits := map[int]uint{32: 24, 64: 53, 96: 64, 128: 64}[e.Type().Bits]
	rounded := new(big.Float).SetPrec(digits).SetRat(exact.Big())
	exponent := rounded.MantExp(nil)
	value, _ := rounded.Rat(nil)
	return logic.FromBig(value), -maxExponent <= exponent && exponent <= maxExponent
}

func truth(b bool) logic.Rat {
	if b {
		return logic.Integer(1)
	}
	return logic.Rat{}
}

// wrapped returns c converted to the integer type t.
func wrapped(c logic.Rat, t ir.Type) logic.Rat {
	switch t.Kind {
	case ir.Unbounded:
		return c
	case ir.Bool:
		return truth(!c.IsZero())
	}
	lo, hi := t.Range()
	if lo.Cmp(c) <= 0 && c.Cmp(hi) <= 0 {
		return c
	}
	return c.Sub(lo).Mod(ir.PowerOfTwo(t.Bits)).Add(lo)
}

// calculate returns x op y before any wrapping around, if the type t defines it.
func calculate(op ir.Op, t ir.Type, x, y *big.Int) (logic.Rat, bool) {
	z := new(big.Int)
	switch op {
	case ir.Div, ir.Rem:
		// A remainder is defined only if its quotient is (C11 §6.5.5).
		if y.Sign() == 0 || t.Kind == ir.Signed && !holds(t, logic.FromBig(new(big.Rat).SetInt(new(big.Int).Quo(x, y)))) {
			return logic.Rat{}, false
		}
	case ir.Shl, ir.Shr:
		if !y.IsInt64() || y.Sign() < 0 || y.Int64() > t.MaxShift() {
			return logic.Rat{}, false
		}
	}
	switch op {
	case ir.Shl:
		z.Lsh(x, uint(y.Int64()))
	case ir.Shr:
		z.Rsh(x, uint(y.Int64()))
	default:
		[...]func(x, y *big.Int) *big.Int{
			ir.Add: z.Add, ir.Sub: z.Sub, ir.Mul: z.Mul, ir.Div: z.Quo, ir.Rem: z.Rem, ir.And: z.And, ir.Or: z.Or, ir.Xor: z.Xor,
		}[op](x, y)
	}
	return logic.FromBig(new(big.Rat).SetInt(z)), true
}
