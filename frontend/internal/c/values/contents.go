package values

import (
	"iter"
	"slices"
	"sort"

	"github.com/invar/invar/frontend/internal/c/ir"
)

// contents says what the bits of an object hold: segments in order, without gaps,
// from bit 0. Counting in bits makes a bit-field a scalar like any other. They are
// immutable, and kept in chunks so that a change copies little and a join can skip
// what is shared.
type contents [][]segment

const chunkSize = 32

// A segment is a row of scalars of one width, each of which is some member of
// value, or a row of records. The width of a uniform value is 1.
type segment struct {
	from, to, width int64
	value           *value
}

func filled(size int64, v *value) contents {
	if size == 0 {
		return nil
	}
	return contents{{{0, size, 1, v}}}
}

func (c contents) size() int64 {
	if len(c) == 0 {
		return 0
	}
	return end(c[len(c)-1])
}

func end(chunk []segment) int64 { return chunk[len(chunk)-1].to }

// find returns the indices of the segment that holds a bit.
func (c contents) find(bit int64) (chunk, index int) {
	if len(c) > 1 {
		chunk = sort.Search(len(c), func(i int) bool { return end(c[i]) > bit })
	}
	if segments := c[chunk]; len(segments) > 1 {
		index = sort.Search(len(segments), func(i int) bool { return segments[i].to > bit })
	}
	return chunk, index
}

// A cursor finds the segments of bits that mostly come in rising order.
type cursor struct {
	contents
	chunk, index int
}

func (c *cursor) at(bit int64) *segment {
	segments := c.contents[c.chunk]
	switch s := &segments[c.index]; {
	case s.from <= bit && bit < s.to:
		return s
	case s.to == bit && c.index+1 < len(segments):
		c.index++
	default:
		c.chunk, c.index = c.find(bit)
	}
	return &c.contents[c.chunk][c.index]
}

func (c contents) all() iter.Seq[segment] {
	return func(yield func(segment) bool) {
		for _, chunk := range c {
			for _, s := range chunk {
				if !yield(s) {
					return
				}
			}
		}
	}
}

// starts reports whether one of the scalars of s starts at a bit.
func (s *segment) starts(bit int64) bool { return bit == s.from || (bit-s.from)%s.width == 0 }

// part returns width bits from the given one, which lie in one scalar of s.
func (s *segment) part(bit, width int64) *value {
	if s.value.isUniform() || width == s.width {
		return s.value
	}
	r, ok := s.value.asInteger(s.width)
	if !ok {
		s.value.escape()
		return anything
	}
	below := ir.PowerOfTwo(int((bit - s.from) % s.width))
	return number(r.quotient(only(below), floorDiv).wrap(unsigned(width)))
}

// read returns the scalar of the given width at a bit.
func (c contents) read(bit, width int64) *value { return (&cursor{contents: c}).read(bit, width) }

func (c *cursor) read(bit, width int64) *value {
	s := c.at(bit)
	if s.hasRecords() {
		if start := s.startOf(bit); bit+width <= start+s.width {
			return s.value.bits.read(bit-start, width)
		}
	} else if bit+width <= s.to && (s.value.isUniform() || s.width == width && s.starts(bit)) {
		return s.value
	}
	var sum Range // of the parts, the lowest first
	known := true
	for s := range c.pieces(bit, bit+width) {
		if s.hasRecords() {
			s.value = s.value.bits.read(0, s.width)
		}
		r, ok := s.value.asInteger(s.width)
		if !ok {
			s.value.escape()
			known = false
		}
		for at := s.from; ok && !r.isZero() && at < s.to; at += s.width {
			sum = sum.add(r.wrap(unsigned(s.width)).mul(only(ir.PowerOfTwo(int(at - bit)))))
		}
	}
	if !known {
		return anything
	}
	return number(sum)
}

// pieces returns the bits in a range as segments. A scalar that the range cuts
// gives a narrower one, and a record its members.
func (c contents) pieces(from, to int64) iter.Seq[segment] {
	return func(yield func(segment) bool) {
		for c := (cursor{contents: c}); from < to; {
			s := *c.at(from)
			for s.hasRecords() && (!s.starts(from) || from+s.width > to) {
				s = s.member(from)
			}
			piece := segment{from, min(to, s.to), s.width, s.value}
			if whole := (piece.to - from) / s.width * s.width; whole > 0 && s.starts(from) {
				piece.to = from + whole
			} else {
				piece.to = min(piece.to, from+s.width-(from-s.from)%s.width)
				piece.width = piece.to - from
				piece.value = s.part(from, piece.width)
			}
			if from = piece.to; !yield(piece) {
				return
			}
		}
	}
}

// scalars returns the bits in a range as segments of the given width, which divides it.
func (c contents) scalars(from, to, width int64) iter.Seq[segment] {
	return func(yield func(segment) bool) {
		for c := (cursor{contents: c}); from < to; {
			s := c.at(from)
			count := (min(to, s.to) - from) / width
			v := c.read(from, width)
			switch {
			case count == 0 || width%s.width != 0 && count <= mostApart:
				count = 1
			case s.hasRecords() && s.width%width == 0 && s.width/width < count:
				for at := from + width; at < from+s.width; at += width {
					v = join(v, c.read(at, width))
				}
			case s.hasRecords() && s.width%width == 0:
				count = 1
			case width%s.width != 0:
				s.value.escape()
				v = anything
			}
			if from += count * width; !yield(segment{from - count*width, from, width, v}) {
				return
			}
		}
	}
}

// A builder makes contents from segments, or whole chunks, in order.
type builder struct {
	done  contents
	chunk []segment
}

func (b *builder) add(s segment) {
	if s.value.kind == integer && s.value.isZero() {
		s.value = zero
	}
	if s.value.isUniform() {
		s.width = 1
	}
	if n := len(b.chunk); n > 0 {
		last := &b.chunk[n-1]
		v, w := last.value, s.value
		if last.width == s.width && (v == w || v.kind == integer && w.kind == integer && v.equal(w.Range)) {
			last.to = s.to
			return
		}
	}
	b.chunk = append(b.chunk, s)
}

// flush ends the chunk in hand. One that has grown too long is divided evenly.
func (b *builder) flush() {
	if n := len(b.chunk); n > 0 {
		parts := (n + chunkSize - 1) / chunkSize
		b.done, b.chunk = slices.AppendSeq(b.done, slices.Chunk(b.chunk, (n+parts-1)/parts)), nil
	}
}

func (b *builder) finish() contents {
	b.flush()
	return b.done
}

// replace returns c with the segments that fill adds in place of a range.
func (c contents) replace(from, to int64, fill func(*builder)) contents {
	first, i := c.find(from)
	last, j := c.find(to - 1)
	b := builder{append(make(contents, 0, len(c)+1), c[:first]...), append(make([]segment, 0, len(c[first])+2), c[first][:i]...)}
	for s := range c.pieces(c[first][i].from, from) {
		b.add(s)
	}
	fill(&b)
	for s := range c.pieces(to, c[last][j].to) {
		b.add(s)
	}
	if rest := c[last][j+1:]; len(rest) > 0 {
		b.add(rest[0])
		b.chunk = append(b.chunk, rest[1:]...)
	}
	return append(b.finish(), c[last+1:]...)
}

// write returns c with the segment s.
func (c contents) write(s segment) contents {
	return c.replace(s.from, s.to, func(b *builder) { b.add(s) })
}

// slice returns the bits in a range as contents of their own.
func (c contents) slice(from, to int64) contents {
	var b builder
	for s := range c.pieces(from, to) {
		b.add(segment{s.from - from, s.to - from, s.width, s.value})
	}
	return b.finish()
}

// paste returns c with bits from the given one on.
func (c contents) paste(from int64, bits contents) contents {
	return c.replace(from, from+bits.size(), func(b *builder) {
		for s := range bits.all() {
			b.add(segment{s.from + from, s.to + from, s.width, s.value})
		}
	})
}

// mergeContents returns contents that cover a and b, which have one size, and
// whether a does not.
func (m *merger) mergeContents(a, b contents) (_ contents, changed bool) {
	var out builder
	left, right := cursor{contents: a}, cursor{contents: b}
	for bit, size := int64(0), a.size(); bit < size; {
		m.work++
		x, y := left.at(bit), right.at(bit)
		if x == y && left.index == 0 && x.from == bit { // they share the chunk
			out.flush()
			out.done, bit = append(out.done, a[left.chunk]), end(a[left.chunk])
			continue
		}
		if (x.hasRecords() || y.hasRecords()) && x.value != anything && (x.value != y.value || !x.starts(bit) || !y.starts(bit)) {
			ownX, ownY := *x, *y
			if row, grown, ok := m.mergeRecords(a, b, bit, &ownX, &ownY); ok {
				out.add(row)
				bit, changed = row.to, changed || grown
				continue
			}
			x, y = &ownX, &ownY
		}
		s := segment{bit, min(x.to, y.to), x.width, x.value}
		switch {
		case x.value == anything:
			y.value.escape()
			out.add(s)
		case x.width == y.width && x.starts(bit) && y.starts(bit):
			s.value = m.merge(x.value, y.value, s.width)
			changed = changed || s.value != x.value
			out.add(s)
		default:
			s = commonCut(bit, *x, *y)
			changed = m.mergeCut(&out, a, b, s) || changed
		}
		bit = s.to
	}
	if !changed {
		return a, false
	}
	return out.finish(), true
}

// mergeCut adds to out the merge of a and b, taken as the scalars of cut.
func (m *merger) mergeCut(out *builder, a, b contents, cut segment) (changed bool) {
	for x := range a.scalars(cut.from, cut.to, cut.width) {
		// Unless a is cut as it stands, x says less than a does.
		own := (&cursor{contents: a}).at(x.from).leaf(x.from)
		changed = changed || x.to > own.to || !own.value.isUniform() && (own.width != cut.width || !own.starts(x.from))
		for y := range b.scalars(x.from, x.to, cut.width) {
			y.value = m.merge(x.value, y.value, cut.width)
			changed = changed || y.value != x.value
			out.add(y)
		}
	}
	return changed
}

// commonCut chooses the scalars in which to merge two segments from a bit on: those
// of the wider, so that a pointer stays whole.
func commonCut(bit int64, a, b segment) segment {
	lead, other := a, b
	if b.width > a.width {
		lead, other = b, a
	}
	if !lead.starts(bit) {
		rest := lead.width - (bit-lead.from)%lead.width
		return segment{from: bit, to: bit + rest, width: rest}
	}
	count := max(1, (min(lead.to, other.to)-bit)/lead.width)
	return segment{from: bit, to: bit + count*lead.width, width: lead.width}
}
