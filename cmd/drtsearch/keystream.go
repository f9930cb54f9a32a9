package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/signal"
	"runtime"
	"strconv"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/drtsearch/drtsearch/ciphers"
)

var _ = register(newKeystreamCommand)

type keystreamOptions struct {
	cipherFlags
	key, iv hexValue
	bytes   byteCount
	rounds  int
}

func newKeystreamCommand() *cobra.Command {
	var opts keystreamOptions
	cmd := &cobra.Command{
		Use:   "keystream --cipher C --key HEX [--iv HEX]",
		Short: "Write a cipher's keystream",
		Long: `Write raw keystream to standard output: without end, unless --bytes is given.

` + sizeTable() + `
The variants are for research. Do not protect data with them.`,
		Example: `  drtsearch keystream --cipher salsa20 --params paper --bytes 1MiB \
    --key 000102030405060708090a0b0c0d0e0f --iv 0001020304050607 > stream.bin
  drtsearch keystream --cipher rabbit --key 000102030405060708090a0b0c0d0e0f | head -c 32 | od -An -tx1`,
		RunE: func(cmd *cobra.Command, _ []string) error { return runKeystream(cmd, opts) },
	}
	opts.addFlags(cmd)
	cmd.Flags().Var(&opts.key, "key", "the key")
	cmd.Flags().Var(&opts.iv, "iv", "the IV, or nonce")
	cmd.Flags().Var(&opts.bytes, "bytes", "how much to write, as in 4096, 64KiB, 128MiB or 1GiB (default no end)")
	cmd.Flags().IntVar(&opts.rounds, "rounds", 0, "single rounds of salsa20 or chacha (default 20)")
	cobra.CheckErr(cmd.MarkFlagRequired("key"))
	return cmd
}

func sizeTable() string {
	either := func(sizes []int) string {
		return strings.ReplaceAll(strings.Trim(fmt.Sprint(sizes), "[]"), " ", " or ")
	}
	const row = "  %-10s%-13s%s\n"
	table := fmt.Sprintf(row, "cipher", "key, bytes", "IV, bytes")
	for _, c := range ciphers.All() {
		table += fmt.Sprintf(row, c.Name, either(c.KeySizes), either(c.IVSizes))
	}
	return table
}

func runKeystream(cmd *cobra.Command, opts keystreamOptions) error {
	c, p, err := opts.resolve()
	if err != nil {
		return err
	}
	if cmd.Flags().Changed("rounds") && opts.rounds == 0 {
		return usage(errors.New("--rounds must be at least 1: leave it out for the standard count"))
	}
	stream, err := c.NewStream(p, opts.key, opts.iv, opts.rounds)
	if err != nil {
		return usage(err)
	}
	if term.IsTerminal(int(os.Stdout.Fd())) {
		return usage(errors.New("keystream is raw bytes, which would garble the terminal: send it to a file, or pipe it to od -An -tx1"))
	}
	var source io.Reader = stream
	if cmd.Flags().Changed("bytes") {
		source = io.LimitReader(stream, int64(opts.bytes))
	}
	signal.Ignore(syscall.SIGPIPE)
	// A write to a full pipe can block for ever, and must not hold up Ctrl-C.
	done := make(chan error, 1)
	go func() {
		_, err := io.Copy(cmd.OutOrStdout(), source)
		done <- err
	}()
	select {
	case <-cmd.Context().Done():
		return cmd.Context().Err()
	case err := <-done:
		if closedPipe(err) {
			return nil
		}
		return err
	}
}

func closedPipe(err error) bool {
	const windowsBrokenPipe, windowsNoData = syscall.Errno(109), syscall.Errno(232)
	return errors.Is(err, syscall.EPIPE) ||
		runtime.GOOS == "windows" && (errors.Is(err, windowsBrokenPipe) || errors.Is(err, windowsNoData))
}

type byteCount int64

func (b *byteCount) String() string { return strconv.FormatInt(int64(*b), 10) }

func (b *byteCount) Type() string { return "size" }

func (b *byteCount) Set(text string) error {
	shift := 0
	for i, unit := range []string{"KiB", "MiB", "GiB", "TiB"} {
		if number, ok := strings.CutSuffix(text, unit); ok && shift == 0 {
			text, shift = number, 10*(i+1)
		}
	}
	n, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64)
	if err != nil || n < 0 || n > math.MaxInt64>>shift {
		return fmt.Errorf("give a whole number from 0 to %d, which may end in KiB, MiB, GiB or TiB", int64(math.MaxInt64))
	}
	*b = byteCount(n << shift)
	return nil
}
