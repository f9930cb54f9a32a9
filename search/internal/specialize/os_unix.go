//go:build unix

package specialize

import (
	"os"
	"os/exec"
	"syscall"
)

// isolate gives a command a process group of its own. The terminal's Ctrl-C then
// arrives through the context, where it cannot look like a failure, and ends the
// command's children too.
func isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}

const canShare = true

// share maps a new file in dir, and passes it to cmd as descriptor 3. It returns
// nil if the file system cannot do that, and the pipes then carry everything.
func share(cmd *exec.Cmd, dir string) []byte {
	file, err := os.CreateTemp(dir, "shared")
	if err != nil {
		return nil
	}
	cmd.ExtraFiles = []*os.File{file}
	// Writing reserves the space: a full disk would otherwise fault on a store.
	if _, err := file.Write(make([]byte, 2*sharedBytes)); err != nil {
		return nil
	}
	memory, _ := syscall.Mmap(int(file.Fd()), 0, 2*sharedBytes, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_SHARED)
	return memory
}

func unshare(memory []byte) error {
	if memory == nil {
		return nil
	}
	return syscall.Munmap(memory)
}
