//go:build unix

package sat

import (
	"os/exec"
	"syscall"
)

// runAttached runs a command that cannot outlive this process. It shares a process group with a shell,
// which kills the group when its input closes: that happens however we end, even by kill -9.
// The group also keeps the terminal's Ctrl-C away, which would look like a crash.
func runAttached(cmd *exec.Cmd) error {
	watcher := exec.Command("/bin/sh", "-c", "read line; kill -s KILL 0")
	watcher.SysProcAttr, cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}, &syscall.SysProcAttr{Setpgid: true}
	input, err := watcher.StdinPipe()
	if err != nil {
		return err
	}
	if watcher.Start() != nil {
		return cmd.Run() // A system with no shell: the context still ends the command.
	}
	cmd.SysProcAttr.Pgid, cmd.Cancel = watcher.Process.Pid, input.Close
	err = cmd.Run()
	_, _ = input.Close(), watcher.Wait() // It has killed itself too.
	return err
}
