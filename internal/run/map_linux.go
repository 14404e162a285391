package run

import "syscall"

// mapMemory asks for huge pages. A long frame is read at random, and with small pages
// most of those reads would first have to look their page up in memory.
func mapMemory(size int) ([]byte, error) {
	memory, err := syscall.Mmap(-1, 0, size, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err == nil {
		_ = syscall.Madvise(memory, syscall.MADV_HUGEPAGE) // a kernel without them is only slower
	}
	return memory, err
}

func unmapMemory(memory []byte) {
	if err := syscall.Munmap(memory); err != nil {
		panic(err) // it fails only for memory that mapMemory did not return
	}
}
