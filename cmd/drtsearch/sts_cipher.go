package main

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/cmd/internal/stsrun"
)

// source is the keystream to test.
func (f *streamFlags) source(cmd *cobra.Command) (*stsrun.Source, error) {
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
	stream, err := f.open(cmd, cipher, params)
	if err != nil {
		return nil, err
	}
	details := fmt.Sprintf("parameters %v, key %v, IV %s", params, &f.key, cmp.Or(f.iv.String(), "none"))
	if d := cipher.Design(); cipher.Rounds+f.rounds > 0 && (d == nil || d.Counts()) {
		details += fmt.Sprintf(", %d rounds", cmp.Or(f.rounds, cipher.Rounds))
	}
	if f.counter > 0 {
		details += fmt.Sprint(", from block ", f.counter)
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
