package values

import "github.com/invar/invar/frontend/internal/c/ir"

// An Object is a piece of memory. One of its first four fields says which.
type Object struct {
	Variable *ir.Object
	Site     *ir.Allocate
	Literal  *ir.String
	Code     *ir.Code
	// Many says that it stands for several that may live at once, so that a write
	// to one leaves the others as they were.
	Many bool
	// Size holds all the sizes that it has had, in bytes.
	Size Range
	// Escaped says that a Wild pointer may point into it, and that functions without
	// a body may change it.
	Escaped bool

	id       int
	sized    bool
	analysis *analysis
	address  *value
	constant *block // of a literal or a function, which no state needs to hold
	volatile bool   // some cell is
	// holds has the objects that it has ever held a pointer to, and holders the converse.
	holds, holders []*Object
	held           map[*Object]bool
	thresholds     thresholds
	reading        reading
}

func (a *analysis) newObject(o Object) *Object {
	o.id, o.analysis = len(a.objects), a
	o.address = pointerTo(&o)
	a.objects = append(a.objects, &o)
	return &o
}

// ReadOnly reports whether a write to o is a fault.
func (o *Object) ReadOnly() bool {
	return o.constant != nil || o.Variable != nil && o.Variable.ReadOnly
}

func (o *Object) escape() {
	if o.Escaped || o.constant != nil {
		return
	}
	o.Escaped, o.analysis.escaped = true, append(o.analysis.escaped, o)
	for _, held := range o.holds {
		held.escape()
	}
}

// hold notes that v is stored in o.
func (o *Object) hold(v *value) {
	for s := range v.bits.all() {
		o.hold(s.value)
	}
	for _, t := range v.targets {
		if o.held[t.Object] || t.Object.constant != nil {
			continue
		}
		if o.held == nil {
			o.held = map[*Object]bool{}
		}
		o.held[t.Object], o.holds, t.Object.holders = true, append(o.holds, t.Object), append(t.Object.holders, o)
		if o.Escaped {
			t.Object.escape()
		}
	}
}

// isVolatile reports whether any of the bits in a range may change at any time.
func (o *Object) isVolatile(from, to int64) bool {
	if !o.volatile {
		return false
	}
	for _, cell := range o.Variable.Cells {
		start := 8*cell.Offset + int64(cell.Bit)
		if extent, known := extentOf(cell.Of, cell.Dims); cell.Volatile && start < to && (!known || from < start+extent) {
			return true
		}
	}
	return false
}

// A block is what a state knows of a live object. It is immutable.
type block struct {
	size Range // in bytes
	// bits covers every size that the object may have.
	bits contents
	// terminator, unless it is nil, has the offsets of which at least one holds a zero byte.
	terminator *Range
}

// A memory maps the numbers of objects to their blocks. It is a persistent trie,
// in which the digits of a number lead to its node.
type memory struct {
	block    *block
	children [fanOut]*memory
}

const fanOut = 8

func (m *memory) get(id int) *block {
	for ; m != nil && id > 0; id = (id - 1) / fanOut {
		m = m.children[(id-1)%fanOut]
	}
	if m == nil {
		return nil
	}
	return m.block
}

func (m *memory) set(id int, b *block) *memory {
	changed := new(memory)
	if m != nil {
		*changed = *m
	}
	if id == 0 {
		changed.block = b
	} else {
		child := &changed.children[(id-1)%fanOut]
		*child = (*child).set((id-1)/fanOut, b)
	}
	return changed
}

// merge combines the blocks in which m and other differ. The node is that of the
// number id, and those of its children are scale apart.
func (m *memory) merge(other *memory, id, scale int, combine func(id int, a, b *block) *block) *memory {
	switch {
	case m == other || other == nil:
		return m
	case m == nil:
		return other
	}
	merged := memory{block: combine(id, m.block, other.block)}
	for i, child := range m.children {
		merged.children[i] = child.merge(other.children[i], id+(i+1)*scale, scale*fanOut, combine)
	}
	if merged == *m {
		return m
	}
	return new(merged)
}

// mergeBlocks returns a block that covers a and b; a itself, if that does. An object
// that is not live on one side has no pointers to it there that can be used.
func (m *merger) mergeBlocks(a, b *block) *block {
	switch {
	case a == b || b == nil:
		return a
	case a == nil:
		return b
	}
	bits, changed := m.mergeContents(a.bits, b.bits)
	if changed && m.givesUp { // or a shift through an array would take a round for each element
		for s := range bits.all() {
			s.value.escape()
		}
		bits = filled(bits.size(), anything)
	}
	merged := block{size: a.size, bits: bits, terminator: a.terminator}
	if !a.size.covers(b.size) {
		if merged.size, changed = a.size.join(b.size), true; m.widens {
			merged.size = m.widen(a.size, merged.size, 64, one)
		}
	}
	if t := a.terminator; t != nil && (b.terminator == nil || !t.spans(*b.terminator)) {
		if merged.terminator, changed = nil, true; b.terminator != nil && !m.widens {
			merged.terminator = new(t.join(*b.terminator))
		}
	}
	if !changed {
		return a
	}
	return &merged
}
