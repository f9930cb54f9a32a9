package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/signal"
	"runtime"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/parallel"
)

var _ = register(newKeystreamCommand)

type keystreamOptions struct {
	streamFlags
	bytes int64
}

func newKeystreamCommand() *cobra.Command {
	var opts keystreamOptions
	cmd := &cobra.Command{
		Use:   "keystream --cipher C --key HEX [--iv HEX]",
		Short: "Write a cipher's keystream",
		Long: `Write raw keystream to standard output: without end, unless --bytes is given.

` + sizeTable() + `
An IV of 12 bytes is the nonce of RFC 8439, and one of 24 that of XSalsa20 or XChaCha20.
drtsearch design shows the sizes for a design.
The variants are for research. Do not protect data with them.`,
		Example: `  drtsearch keystream --cipher salsa20 --params paper --bytes 1MiB \
    --key 000102030405060708090a0b0c0d0e0f --iv 0001020304050607 > stream.bin
  drtsearch keystream --cipher rabbit --key 000102030405060708090a0b0c0d0e0f |
    head -c 32 | od -An -tx1`,
		RunE: func(cmd *cobra.Command, _ []string) error { return runKeystream(cmd, opts) },
	}
	opts.addFlags(cmd, "")
	cmd.Flags().Var(countIn(&opts.bytes, 0, math.MaxInt64), "bytes", "how much to write, as in 4096, 64KiB, 128MiB or 1GiB (default no end)")
	return cmd
}

func sizeTable() string {
	either := func(sizes []int) string {
		return strings.ReplaceAll(strings.Trim(fmt.Sprint(sizes), "[]"), " ", " or ")
	}
	const row = "  %-10s%-13s%s\n"
	table := fmt.Sprintf(row, "cipher", "key, bytes", "IV, bytes")
	for _, c := range ciphers.All() {
		table += fmt.Sprintf(row, c.Name, either(c.KeySizes), either(c.StreamIVSizes()))
	}
	return table
}

func runKeystream(cmd *cobra.Command, opts keystreamOptions) error {
	c, p, err := opts.resolve(cmd)
	if err != nil {
		return err
	}
	if size := c.KeySizes[0]; c.HasStream() && size > 0 && !cmd.Flags().Changed("key") {
		return usageWithHelp(cmd, fmt.Errorf("keystream needs --key, as in --key %x", countingBytes(size)))
	}
	source, err := opts.open(cmd, c, p)
	if err != nil {
		return usage(err)
	}
	if term.IsTerminal(int(os.Stdout.Fd())) {
		return usage(errors.New("keystream is raw bytes, which would garble the terminal: send it to a file, or pipe it to od -An -tx1"))
	}
	if cmd.Flags().Changed("bytes") {
		source = io.LimitReader(source, opts.bytes)
	}
	signal.Ignore(syscall.SIGPIPE)
	// A write to a full pipe can block for ever, and must not hold up Ctrl-C.
	_, err = parallel.Await(cmd.Context(), func() (int64, error) {
		// The wrapper hides the file's ReadFrom, which would use a buffer of its own, and 16 times the system calls.
		return io.CopyBuffer(struct{ io.Writer }{os.Stdout}, source, make([]byte, 512<<10))
	})
	if closedPipe(err) {
		return nil
	}
	return err
}

func closedPipe(err error) bool {
	const windowsBrokenPipe, windowsNoData = syscall.Errno(109), syscall.Errno(232)
	return errors.Is(err, syscall.EPIPE) ||
		runtime.GOOS == "windows" && (errors.Is(err, windowsBrokenPipe) || errors.Is(err, windowsNoData))
}
