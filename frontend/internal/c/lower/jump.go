package lower

import (
	"fmt"
	"maps"
	"slices"

	"modernc.org/cc/v4"

	"github.com/invar/invar/frontend/internal/c/ir"
	"github.com/invar/invar/logic"
	"github.com/invar/invar/system"
)

// targets says where jumps lead from the statement in hand; nil, where there is
// no such jump.
type targets struct {
	onBreak, onContinue, onReturn *ir.Block
	cases                         *ir.Switch // collects the case labels
}

// A label is a target of goto.
type label struct {
	block   *ir.Block
	name    cc.Token // where it stands or, until then, where it was first used
	placed  bool
	address logic.Rat // see labelAddress; 0 if it is not taken
}

// labelKey returns the name under which a scope holds a local label. No identifier has it.
func labelKey(name cc.Token) string { return "label " + name.SrcStr() }

// declareLabels lowers GNU C's __label__, whose labels belong to the block in hand.
func (l *lowerer) declareLabels(n *cc.LabelDeclaration) {
	for list := n.IdentifierList; list != nil; list = list.IdentifierList {
		l.scope.symbols[labelKey(list.Token2)] = localLabel(fmt.Sprint(list.Token2.SrcStr(), " ", list.Token2.Seq()))
	}
}

// A localLabel is the key, among the labels of its function, of one that __label__ declares.
type localLabel string

// labelOf returns the label of b that name stands for, in the scope in hand.
func (l *lowerer) labelOf(b *builder, name cc.Token) *label {
	key := name.SrcStr()
	if local, ok := l.lookup(labelKey(name)).(localLabel); ok {
		key = string(local)
	}
	if b.labels == nil {
		b.labels = map[string]*label{}
	}
	if b.labels[key] == nil {
		b.labels[key] = &label{block: new(ir.Block), name: name}
	}
	return b.labels[key]
}

// checkLabels refuses a goto to a label that is not in the code, which happens if
// it stands in an operand of sizeof.
func (l *lowerer) checkLabels() {
	for _, name := range slices.Sorted(maps.Keys(l.labels)) {
		if target := l.labels[name]; !target.placed {
			panic(l.invalid(target.name, "there is no label `%s`", target.name.Src()))
		}
	}
}

func (l *lowerer) label(n *cc.LabeledStatement) {
	dispatch, target := l.targets.cases, new(ir.Block)
	switch {
	case n.Case == cc.LabeledStatementLabel:
		named := l.labelOf(l.builder, n.Token)
		if named.placed {
			panic(l.invalid(n, "the label `%s` is already defined", n.Token.Src()))
		}
		named.name, named.placed, target = n.Token, true, named.block
	case dispatch == nil:
		panic(l.invalid(n, "`%s` is outside a `switch`", n.Token.Src()))
	case n.Case == cc.LabeledStatementRange:
		const maxRange = 256 // each value becomes a case of its own
		first, last := l.caseValue(n.ConstantExpression), l.caseValue(n.ConstantExpression2)
		if last.Sub(first).Cmp(logic.Integer(maxRange)) >= 0 {
			panic(l.unsupported(n, "a range of more than %d cases", maxRange))
		}
		for c := first; c.Cmp(last) <= 0; c = c.Add(logic.Integer(1)) {
			dispatch.Cases = append(dispatch.Cases, ir.Case{Value: c, Target: target})
		}
	case n.Case == cc.LabeledStatementCaseLabel:
		c := l.caseValue(n.ConstantExpression)
		dispatch.Cases = append(dispatch.Cases, ir.Case{Value: c, Target: target})
	case dispatch.Default != nil:
		panic(l.invalid(n, "this `switch` already has a `default`"))
	default:
		dispatch.Default = target
	}
	l.at = l.originOf(n)
	l.fallInto(target)
}

// caseValue returns the constant n, in the type of the switch in hand.
func (l *lowerer) caseValue(n cc.ExpressionNode) logic.Rat {
	c, ok := l.constant(n)
	if !ok {
		panic(l.unsupported(n, "a case other than arithmetic on integer constants"))
	}
	return wrapped(c, l.targets.cases.Value.Type())
}

func (l *lowerer) jumpStatement(n *cc.JumpStatement) {
	var target *ir.Block
	switch n.Case {
	case cc.JumpStatementBreak:
		target = l.targets.onBreak
	case cc.JumpStatementContinue:
		target = l.targets.onContinue
	case cc.JumpStatementReturn:
		l.setResult(n.ExpressionList)
		target = l.targets.onReturn
	case cc.JumpStatementGoto:
		l.showLeftScope()
		named := l.labelOf(l.builder, n.Token2)
		if target = named.block; named.placed {
			l.mayCloseLoop(named)
		}
	default:
		l.computedGoto(n)
		return
	}
	if target == nil {
		panic(l.invalid(n, "`%s` is outside a loop", n.Token.Src()))
	}
	l.leave(&ir.Goto{Target: target})
}

// showLeftScope starts a new block before a jump, if a scope has ended in the one in
// hand. The jump may enter that scope again, with new objects.
func (l *lowerer) showLeftScope() {
	if l.hasLeftScope() {
		l.fallInto(new(ir.Block))
	}
}

// mayCloseLoop notes a jump back to a label.
func (l *lowerer) mayCloseLoop(target *label) {
	target.block.Point = &ir.Point{Kind: system.Loop, At: l.originOf(target.name)}
}

// setResult makes n, which may be nil, the result of the function.
func (l *lowerer) setResult(n cc.ExpressionNode) {
	if n == nil || len(l.fn.Results) == 0 {
		l.discard(n)
		return
	}
	defer l.release(len(l.live))
	// A call such as exit(1) has no value here, even where C89 gives it one.
	if x := l.expression(n); x.typ.kind != voidKind {
		l.assignAll(l.fn.Results, l.converted(n, x, l.result))
	}
}
