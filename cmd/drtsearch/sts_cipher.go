package main

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/stsrun"
)

// stsCipherFlags choose a keystream to test.
type stsCipherFlags struct {
	cipher, params string
	key, iv        []byte
	rounds         int
}

func (f *stsCipherFlags) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.cipher, "cipher", "", "test the keystream of salsa20, chacha, rabbit or hc128")
	flags.StringVar(&f.params, "params", "original", "a named set, or one operator a site")
	flags.BytesHexVar(&f.key, "key", nil, "key in `hex` (default 000102...)")
	flags.BytesHexVar(&f.iv, "iv", nil, "IV in `hex` (default 000102...)")
	flags.IntVar(&f.rounds, "rounds", 0, "rounds of Salsa20 or ChaCha (default: the standard count)")
}

func (f *stsCipherFlags) source(cmd *cobra.Command) (*stsrun.Source, error) {
	cipher, err := ciphers.Lookup(f.cipher)
	if err != nil {
		return nil, err
	}
	params, err := cipher.ParseParams(f.params)
	if err != nil {
		return nil, err
	}
	if !cmd.Flags().Changed("key") {
		f.key = countingBytes(cipher.KeySizes[0])
	}
	if !cmd.Flags().Changed("iv") {
		f.iv = countingBytes(cipher.IVSizes[len(cipher.IVSizes)-1])
	}
	stream, err := cipher.NewStream(params, f.key, f.iv, f.rounds)
	if err != nil {
		return nil, err
	}
	details := fmt.Sprintf("parameters %v, key %x, IV %x", params, f.key, f.iv)
	if cipher.Rounds > 0 {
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
