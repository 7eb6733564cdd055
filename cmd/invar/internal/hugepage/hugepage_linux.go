package hugepage

import (
	"syscall"
	"unsafe"
)

const (
	pageSize  = 2 << 20
	chunkSize = 4 << 20 // the runtime maps its heap in aligned chunks
	collapse  = 25      // MADV_COLLAPSE, which converts a page that is in use
	// room is how much free heap is mapped ahead.
	room = 8 << 20
)

// probe shows where the heap is.
var probe *byte

func init() {
	probe = new(byte)
	at := uintptr(unsafe.Pointer(probe))

	// Advice holds only for what is mapped, and the runtime has no call to map
	// more. But stacks come from the heap, do not count towards a collection, and
	// are freed when they are outgrown. The second stack stays, and spares the
	// main goroutine the copying of its frames as they deepen.
	growStack[[room / 4]byte](nil, nil)
	growStack[[room / 2]byte](nil, nil)

	advise(at&^(chunkSize-1), 3*room, syscall.MADV_HUGEPAGE) // the collector frees the second bit by bit
	advise(at&^(pageSize-1), pageSize, collapse)
}

// growStack makes the stack four times the size of a Frame without touching it: a
// function reserves room even for a call that it does not make, the argument is
// copied on its way, and stacks come in powers of two.
//
//go:noinline
func growStack[Frame any](never func(Frame), frame *Frame) {
	if never != nil {
		never(*frame)
	}
}

func advise(start, length, advice uintptr) {
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, start, length, advice)
}
