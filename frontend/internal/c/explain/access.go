package explain

import (
	"fmt"

	"github.com/invar/invar/frontend/internal/c/ir"
	"github.com/invar/invar/frontend/internal/c/values"
	"github.com/invar/invar/logic"
)

// mostTargets is how many of a pointer's bad targets are told.
const mostTargets = 2

// access tells what is wrong with the pointer of v, and then with each of its targets.
func (r *reason) access(b *ir.Block, v *ir.Valid) {
	address, _ := r.context.Value(b, v.Address)
	base := v.Address
	for o, ok := base.(*ir.Offset); ok; o, ok = base.(*ir.Offset) {
		base = o.Base
	}
	flags := address.Flags
	if fact, ok := r.context.Value(b, base); ok { // a member of null is dangling, which would mislead
		flags = fact.Flags
	}
	switch name := nameOr(r.spell(base), "the pointer"); {
	case flags&values.Wild != 0:
		r.say(name, "may point anywhere")
		if source := r.sourceOf(base, 2); source != "" {
			r.say(source)
		}
		return
	case flags&values.Dangling != 0 && flags&values.Null != 0 && v.Access != ir.Release:
		r.say(name, "may be null, dangling or uninitialised")
	case flags&values.Dangling != 0:
		r.say(name, "may be dangling or uninitialised")
	case flags&values.Null != 0 && v.Access != ir.Release:
		r.say(name, "may be null")
	}
	size := values.Range{Lo: logic.Integer(1), Hi: logic.Integer(1)}
	if n, ok := r.number(b, v.Size); ok && v.Access != ir.Scan {
		size = n
	}
	bad := 0
	for _, t := range address.Targets {
		if fault := faultOf(v.Access, t, size); fault != "" {
			if bad++; bad <= mostTargets {
				r.say(fault)
			}
		}
	}
	if bad > mostTargets {
		r.say(fmt.Sprintf("likewise for %d more", bad-mostTargets))
	}
	if len(r.clauses) == 0 && len(address.Targets) > 0 {
		if name := spellObject(address.Targets[0].Object); v.Access == ir.Scan {
			r.say(name, "may have no terminating zero")
		} else {
			r.say("the life of", name, "may have ended")
		}
	}
}

// faultOf says why an access of size bytes at t may be invalid, or returns "".
func faultOf(access ir.Access, t values.Target, size values.Range) string {
	o, name := t.Object, spellObject(t.Object)
	switch offsets := span(t.Offset.Lo, t.Offset.Hi); {
	case access == ir.Release && (o.Site == nil || o.Site.OnStack):
		return name + " is not on the heap"
	case access == ir.Release && offsets != "0":
		return "the offset in " + name + " may be " + offsets
	case access == ir.Release:
		return ""
	case access == ir.Write && o.ReadOnly():
		return name + " is read-only"
	case t.Offset.Lo.Sign() < 0 || t.Offset.Hi.Add(size.Hi).Cmp(o.Size.Lo) > 0:
		where := "offset " + offsets
		if t.Offset.Hi.Sub(t.Offset.Lo).Cmp(ir.PowerOfTwo(30)) >= 0 { // widened, so the numbers say nothing
			where = "an unbounded offset"
		}
		return fmt.Sprintf("it may use %s at %s of %s, which has %s", counted(size, "byte"), where, name, counted(o.Size, "byte"))
	}
	return ""
}
