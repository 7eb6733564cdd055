package values

import (
	"slices"

	"github.com/invar/invar/frontend/internal/c/ir"
)

// A memo holds what tests and writes have shown of a term.
type memo struct {
	term  *term
	value *value
	// The term of an ir.Valid has no value. Its base points into a live object, which
	// starts at most from bytes after that, and ends at least to bytes after it.
	from, to int64
	writable bool
}

// maxMemos is how many of the latest are kept.
const maxMemos = 24

func (n *node) recurs() bool { return n.term != nil && n.term.recurs }

func (f *frame) recall(t *term) (memo, bool) {
	for _, m := range f.memos {
		if m.term == t {
			return m, true
		}
	}
	return memo{}, false
}

func (f *frame) remember(latest memo) {
	memos := make([]memo, 0, len(f.memos)+1)
	for _, m := range f.memos[max(0, len(f.memos)+1-maxMemos):] {
		if m.term != latest.term {
			memos = append(memos, m)
		}
	}
	memos = append(memos, latest)
	f.memos = memos
}

// narrow remembers that n has one of the values v, and reports whether its last ones allow that.
func (f *frame) narrow(n *node, v *value) bool {
	if !n.recurs() {
		return true
	}
	if v = meet(n.last, v); v != nil && v != n.last {
		f.remember(memo{term: n.term, value: v})
	}
	return v != nil
}

// recalled returns the part of v, a value of n, that the memos allow.
func (f *frame) recalled(n *node, v *value) *value {
	if m, _ := f.recall(n.term); m.value != nil {
		if narrow := meet(v, m.value); narrow != nil {
			return narrow
		}
	}
	return v
}

// mapMemos changes the values that are remembered.
func (f *frame) mapMemos(change func(*value) *value) {
	for i, m := range f.memos {
		if v := change(m.value); v != m.value {
			f.memos = slices.Clone(f.memos)
			f.memos[i].value = v
		}
	}
}

// isSteady reports whether the load n gives the same value twice, if nothing is written meanwhile.
func isSteady(n *node) bool {
	p := n.x.last
	return p.flags&Wild == 0 && !slices.ContainsFunc(p.targets, func(t Target) bool { return t.Object.volatile })
}

// rememberValid notes that the access n, of one of some sizes, has been valid.
func (f *frame) rememberValid(n *node, size Range) {
	if !n.recurs() || size.Lo.Sign() <= 0 {
		return
	}
	shift := n.x.term.shift
	m := memo{term: n.term, from: shift, to: shift + bytesOf(size.Lo), writable: n.source.(*ir.Valid).Access == ir.Write}
	if old, ok := f.recall(n.term); ok {
		m.from, m.to, m.writable = min(m.from, old.from), max(m.to, old.to), m.writable || old.writable
	}
	f.remember(m)
}

// recallsValid reports whether the access n lies among bytes that earlier ones have found valid.
func (f *frame) recallsValid(n *node, size Range) bool {
	m, ok := f.recall(n.term)
	if !ok || !size.isNear() || size.Lo.Sign() < 0 || bytesOf(size.Hi) == maxSize {
		return false
	}
	p, shift := n.x.last, n.x.term.shift
	all := func(holds func(Target) bool) bool {
		return p.flags&Wild == 0 && !slices.ContainsFunc(p.targets, func(t Target) bool { return !holds(t) })
	}
	return shift+bytesOf(size.Hi) <= m.to &&
		(m.from <= shift || all(func(t Target) bool { return t.Offset.Lo.Sign() >= 0 })) &&
		(n.source.(*ir.Valid).Access == ir.Read || m.writable || all(func(t Target) bool { return !t.Object.ReadOnly() }))
}

// comeRound drops the memos whose terms will stand for other values after an edge back to head.
func (f *frame) comeRound(head int) {
	if ends := func(m memo) bool { return m.term.block >= head }; slices.ContainsFunc(f.memos, ends) {
		f.memos = slices.DeleteFunc(slices.Clone(f.memos), ends)
	}
}

// mergeMemos keeps what the memos of f and of other both say, and reports whether f has
// lost anything. A widening drops those that change.
func (m *merger) mergeMemos(f, other *frame) (changed bool) {
	if slices.Equal(f.memos, other.memos) {
		return false
	}
	var merged []memo
	for _, own := range f.memos {
		both, ok := other.recall(own.term)
		if ok = ok && (own.value == nil || own.value.kind == both.value.kind); ok {
			both = memo{own.term, join(own.value, both.value), max(own.from, both.from), min(own.to, both.to), own.writable && both.writable}
		}
		if changed = changed || !ok || both != own; ok && (both == own || !m.widens) {
			merged = append(merged, both)
		}
	}
	f.memos = merged
	return changed
}
