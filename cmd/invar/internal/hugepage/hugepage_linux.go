package hugepage

import (
	"syscall"
	"unsafe"
)

const (
	pageSize  = 2 << 20
	chunkSize = 4 << 20 // the runtime maps its heap in aligned chunks
	collapse  = 25      // MADV_COLLAPSE, which converts a page that is in use
)

// probe shows where the heap is.
var probe *byte

func init() {
	probe = new(byte)
	// Copying the stack reads tables for each function on it, which costs page
	// faults too. Now there are few.
	growStack[[16 << 10]byte](nil, nil)
	advise(chunkSize, chunkSize, syscall.MADV_HUGEPAGE)
	advise(pageSize, pageSize, collapse)
}

// Extend puts more of the heap on huge pages. It must have a goroutine of its own.
//
// Advice holds only for what is mapped, and the runtime has no call to map more.
// But a stack comes from the heap, does not count towards a collection, and is
// free again when its goroutine ends.
func Extend() {
	const room = 16 << 20
	growStack[[room / 4]byte](nil, nil)
	advise(chunkSize, chunkSize+room, syscall.MADV_HUGEPAGE)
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

// advise applies to the heap from the aligned block that holds the probe.
func advise(alignment, length, advice uintptr) {
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, uintptr(unsafe.Pointer(probe))&^(alignment-1), length, advice)
}
