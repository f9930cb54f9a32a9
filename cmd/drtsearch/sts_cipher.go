package main

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/cmd/internal/stsrun"
)

// stsCipherFlags choose a keystream to test.
type stsCipherFlags struct {
	cipherFlags
	key, iv hexValue
	rounds  int
}

func (f *stsCipherFlags) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	f.cipherFlags.addFlags(cmd)
	flags.Var(&f.key, "key", "the cipher's key (default 000102...)")
	flags.Var(&f.iv, "iv", "the cipher's IV (default 000102...)")
	flags.Var(count(&f.rounds), "rounds", "rounds of Salsa20, ChaCha or a design with a counter (default: the standard count)")
}

func (f *stsCipherFlags) source(cmd *cobra.Command) (*stsrun.Source, error) {
	cipher, params, err := f.resolve(cmd)
	if err != nil {
		return nil, err
	}
	if !cmd.Flags().Changed("key") {
		f.key = countingBytes(cipher.KeySizes[0])
	}
	if !cmd.Flags().Changed("iv") {
		f.iv = countingBytes(cipher.IVSizes[len(cipher.IVSizes)-1])
	}
	if cmd.Flags().Changed("rounds") && f.rounds < 1 {
		return nil, errors.New("--rounds must be at least 1; leave it out for the standard count")
	}
	stream, err := cipher.NewStream(params, f.key, f.iv, f.rounds)
	if err != nil {
		return nil, err
	}
	details := fmt.Sprintf("parameters %v, key %v, IV %s", params, &f.key, cmp.Or(f.iv.String(), "none"))
	if d := cipher.Design(); cipher.Rounds+f.rounds > 0 && (d == nil || d.Counts()) {
		details += fmt.Sprintf(", %d rounds", cmp.Or(f.rounds, cipher.Rounds))
	}
	return stsrun.Keystream(stream, cipher.Name, details), nil
}

func countingBytes(n int) []byte {
	out := make([]byte, n)
	for i := range out {
		out[i] = byte(i)
	}
	return out
}
