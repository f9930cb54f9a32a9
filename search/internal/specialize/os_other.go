//go:build !unix

package specialize

import "os/exec"

func isolate(*exec.Cmd) {}

const canShare = false

func share(*exec.Cmd, string) []byte { return nil }

func unshare([]byte) error { return nil }
