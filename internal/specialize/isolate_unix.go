//go:build unix

package specialize

import (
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
