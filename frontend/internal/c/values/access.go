package values

import (
	"iter"

	"github.com/invar/invar/frontend/internal/c/ir"
	"github.com/invar/invar/logic"
)

// An access that is not checked is taken to be valid: only the places where it can
// be count. If there are none, a read gives any value and a write does nothing, so
// that a fault never makes the code after it look dead.

// maxSize is beyond the size of any object, in bytes: no machine can address more.
const maxSize = 1 << 56

// fewSites is how many an access has room for on the stack.
const fewSites = 6

// A site is the places in one live object that an access may start at, in bits.
type site struct {
	object         *Object
	block          *block
	from, to, step int64
}

func (p site) count() int64 { return (p.to-p.from)/max(p.step, 1) + 1 }

func (p site) starts() iter.Seq[int64] {
	return func(yield func(int64) bool) {
		for at := p.from; at <= p.to; at += max(p.step, 1) {
			if !yield(at) {
				return
			}
		}
	}
}

func (a *analysis) blockOf(s *state, o *Object) *block {
	if o.constant != nil {
		return o.constant
	}
	a.footprint.read(o)
	return s.memory.get(o.id)
}

func (a *analysis) setBlock(s *state, o *Object, b *block) {
	if a.footprint.write(o); o.Site != nil {
		a.heapChanges++
	}
	s.memory = s.memory.set(o.id, b)
	s.forget(func(p place) bool { return p.object == o })
}

// sites returns where p allows an access of width bits, from the given bit of its byte.
func (a *analysis) sites(s *state, p *value, bit, width int64, sites []site) []site {
	for _, t := range p.targets {
		b := a.blockOf(s, t.Object)
		if b == nil {
			continue
		}
		room := min(bytesOf(b.size.Hi), b.bits.size()/8) - (bit+width+7)/8
		if r, ok := t.Offset.within(logic.Rat{}, logic.Integer(room)); ok {
			sites = append(sites, site{t.Object, b, 8*bytesOf(r.Lo) + bit, 8*bytesOf(r.Hi) + bit, 8 * r.Step})
		}
	}
	a.steps += len(sites)
	return sites
}

// bytesOf returns a size or an offset that is not negative, but at most maxSize.
func bytesOf(n logic.Rat) int64 {
	if k, small := n.Int64(); small {
		return max(0, min(k, maxSize))
	}
	return maxSize * int64(max(0, n.Sign()))
}

// isStrong reports whether p, with these sites, is sure to lead to one place.
func isStrong(p *value, sites []site) bool {
	return len(sites) == 1 && p.flags&Wild == 0 && sites[0].from == sites[0].to && !sites[0].object.Many
}

// load returns the scalar of type t at p.
func (a *analysis) load(s *state, p *value, bit int64, t ir.Type) *value {
	var v *value
	width := int64(t.Bits)
	for _, at := range a.sites(s, p, bit, width, make([]site, 0, fewSites)) {
		v = join(v, a.loadFrom(at, t))
	}
	if v == nil || p.flags&Wild != 0 {
		return join(v, top(t))
	}
	return v
}

// A reading is the last load from many places of an object. Tables are large, and
// seldom change.
type reading struct {
	site  site
	of    ir.Type
	value *value
}

func (a *analysis) loadFrom(at site, t ir.Type) (v *value) {
	o, width := at.object, int64(t.Bits)
	switch {
	case o.isVolatile(at.from, at.to+width):
		o.escapeHeld()
		return top(t)
	case at.from == at.to:
		return at.block.bits.read(at.from, width).as(t)
	case o.reading.site == at && o.reading.of == t:
		return o.reading.value
	}
	scalarsAt(at, width, func(w *value) {
		a.steps++
		v = join(v, w.as(t))
	})
	o.reading = reading{at, t, v}
	return v
}

// store puts v, a scalar of the given width, at p.
func (a *analysis) store(s *state, p *value, bit, width int64, v *value) {
	sites := a.sites(s, p, bit, width, make([]site, 0, fewSites))
	for _, at := range sites {
		if at.object.constant != nil {
			continue
		}
		at.object.hold(v)
		var bits contents
		if isStrong(p, sites) {
			bits = at.block.bits.write(segment{at.from, at.from + width, width, v})
		} else {
			bits = a.storeWeakly(at, width, v)
		}
		b := at.block.with(bits, at.from, at.to+width)
		if v == zero && width == 8 && bit == 0 && len(sites) == 1 && p.flags&Wild == 0 && !at.object.Many {
			b.terminator = new(between(logic.Integer(at.from/8), logic.Integer(at.to/8)))
		}
		a.setBlock(s, at.object, b)
	}
	a.writeWildly(s, p, v)
}

// with returns b with other bits, which differ only in a range.
func (b *block) with(bits contents, from, to int64) *block {
	changed := &block{b.size, bits, b.terminator}
	if t := b.terminator; t != nil && from/8 <= bytesOf(t.Hi) && bytesOf(t.Lo) <= (to-1)/8 {
		changed.terminator = nil
	}
	return changed
}

// storeWeakly returns the bits of a site after one of its places, or none, is set to v.
func (a *analysis) storeWeakly(at site, width int64, v *value) contents {
	old := at.block.bits
	return old.replace(at.from, at.to+width, func(b *builder) {
		write := segment{at.from, at.to + width, width, v}
		switch {
		case at.step > width:
			a.storeApart(b, at, width, v)
		case at.step == width && at.count() > a.listed: // so that the next such write is quick
			for s := range old.scalars(write.from, write.to, width) {
				a.steps++
				write.value = join(s.value, write.value)
			}
			a.coarse = true
			b.add(write)
		default:
			a.blur(b, old, write, at.step)
		}
	})
}

// writeWildly makes the write of v through p, if that may be wild.
func (a *analysis) writeWildly(s *state, p, v *value) {
	if p.flags&Wild != 0 {
		v.escape()
		a.havocEscaped(s)
	}
}

// havocEscaped gives any contents to the objects that have escaped.
func (a *analysis) havocEscaped(s *state) {
	a.dependsOnEscapes++
	for _, o := range a.escaped {
		a.steps++
		b := a.blockOf(s, o)
		if b != nil && !o.ReadOnly() && len(b.bits) > 0 {
			if a.footprint.write(o); b.terminator != nil || b.bits[0][0] != (segment{0, b.bits.size(), 1, anything}) {
				a.setBlock(s, o, &block{size: b.size, bits: filled(b.bits.size(), anything)})
			}
		}
	}
	s.forget(func(p place) bool { return p.object != nil && p.object.Escaped })
}

func (o *Object) escapeHeld() {
	for _, held := range o.holds {
		held.escape()
	}
}

// create begins the life of o, with all its bits as v.
func (a *analysis) create(s *state, o *Object, size Range, v *value) {
	size, ok := size.within(logic.Rat{}, size.Hi)
	if !ok {
		size = Range{}
	}
	if o.sized {
		o.Size = o.Size.join(size)
	} else {
		o.Size, o.sized = size, true
	}
	room := int64(maxSize) // so that the contents of one object always have one size
	if o.Variable != nil {
		if _, isFixed := o.Variable.Size.(*ir.Const); isFixed {
			room = bytesOf(size.Hi)
		}
	}
	b := &block{size: size, bits: filled(8*room, v)}
	if o.Many {
		b = new(merger).mergeBlocks(a.blockOf(s, o), b)
	}
	a.setBlock(s, o, b)
}

// allocate returns a new object of the heap. The first few of one site in one
// calling context are told apart, as long as they live.
func (a *analysis) allocate(s *state, instr *ir.Allocate, size Range) *Object {
	instances := a.chain.instances(instr)
	most := 1
	if a.fixpoints == 0 {
		most = a.instances
	}
	var o *Object
	for i := 1; o == nil; i++ {
		for len(*instances) <= i {
			*instances = append(*instances, a.newObject(Object{Site: instr, Many: len(*instances) == 0}))
		}
		if a.blockOf(s, (*instances)[i]) == nil {
			o = (*instances)[i]
		} else if i >= most {
			o, a.coarse = (*instances)[0], true
		}
	}
	if instr.Zeroed {
		a.create(s, o, size, zero)
	} else {
		a.create(s, o, size, uninitialised)
	}
	return o
}

// free ends the life of what p points to.
func (a *analysis) free(s *state, p *value) {
	targets := p.targets
	if p.flags&Wild != 0 {
		a.dependsOnEscapes++
		for _, o := range a.escaped {
			targets = append(targets[:len(targets):len(targets)], Target{Object: o})
		}
	}
	for _, t := range targets {
		if o := t.Object; o.Site != nil && !o.Site.OnStack {
			if a.dangle(s, o, true); len(targets) == 1 && p.flags == 0 && !o.Many {
				a.setBlock(s, o, nil)
			}
		}
	}
}

// validity returns the values of an ir.Valid: whether an access of size bytes at p is valid.
func (a *analysis) validity(s *state, access ir.Access, p *value, size Range) *value {
	if access != ir.Release && size.isZero() {
		return truth
	}
	canHold, canFail := p.flags&Wild != 0 || access != ir.Release && size.Lo.Sign() <= 0, p.flags != 0
	if access == ir.Release {
		canHold, canFail = p.flags&(Null|Wild) != 0, p.flags&^Null != 0
	}
	for _, t := range p.targets {
		_, some, all := a.validOffsets(s, access, t, size)
		canHold, canFail = canHold || some, canFail || !all
	}
	return outcome(canHold || !canFail, canFail)
}

// validPart returns the pointers of p at which an access of size bytes can be valid, or nil.
func (a *analysis) validPart(s *state, access ir.Access, p *value, size Range) *value {
	valid := &value{kind: pointer, flags: p.flags & Wild, targets: make([]Target, 0, len(p.targets))}
	if access == ir.Release {
		valid.flags = p.flags & (Null | Wild)
	} else if size.Lo.Sign() <= 0 {
		return p
	}
	for _, t := range p.targets {
		if offsets, some, _ := a.validOffsets(s, access, t, size); some {
			valid.targets = append(valid.targets, Target{t.Object, offsets})
		}
	}
	if len(valid.targets) == 0 {
		if valid.targets = nil; valid.flags == 0 {
			return nil
		}
	}
	return valid
}

// validOffsets returns those of t at which an access can be valid, if there are some, and
// whether it is sure to be valid at all of them.
func (a *analysis) validOffsets(s *state, access ir.Access, t Target, size Range) (offsets Range, some, all bool) {
	b, o := a.blockOf(s, t.Object), t.Object
	switch {
	case b == nil, access == ir.Write && o.ReadOnly(), access == ir.Release && (o.Site == nil || o.Site.OnStack):
		return offsets, false, false
	case access == ir.Release:
		offsets, some = t.Offset.meet(Range{})
		return offsets, some, t.Offset.isZero()
	case access == ir.Scan:
		_, terminated := scan(b, t, size)
		offsets, some = t.Offset.within(logic.Rat{}, b.size.Hi.Sub(one))
		return offsets, some, some && terminated
	case t.Offset.Lo.Sign() >= 0 && t.Offset.isNear() && t.Offset.Hi.Add(size.Hi).Cmp(b.size.Lo) <= 0:
		return t.Offset, true, true
	}
	offsets, some = t.Offset.within(logic.Rat{}, b.size.Hi.Sub(size.Lo))
	return offsets, some, false
}
