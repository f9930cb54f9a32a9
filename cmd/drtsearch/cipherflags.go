package main

import (
	"encoding/hex"
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/ciphers"
)

// cipherFlags are --cipher and --params.
type cipherFlags struct {
	cipher, params string
}

// addCipherFlag adds --cipher, with completion.
func addCipherFlag(cmd *cobra.Command, name *string) {
	var names []string
	for _, c := range ciphers.All() {
		names = append(names, c.Name)
	}
	cmd.Flags().StringVar(name, "cipher", "", "`name` of the cipher: "+strings.Join(names, ", "))
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("cipher", cobra.FixedCompletions(names, cobra.ShellCompDirectiveNoFileComp)))
}

// addFlags adds both flags, of which --cipher is required.
func (f *cipherFlags) addFlags(cmd *cobra.Command) {
	f.addOptionalFlags(cmd)
	required(cmd, "cipher", "salsa20")
}

func (f *cipherFlags) addOptionalFlags(cmd *cobra.Command) {
	addCipherFlag(cmd, &f.cipher)
	cmd.Flags().StringVar(&f.params, "params", "original", "a named `set` (original, paper, recommended), or one operator a site, as in r7,4:4,6:2,r18")
}

// resolve looks both up. Its error is a usage error.
func (f cipherFlags) resolve() (*ciphers.Cipher, ciphers.Params, error) {
	c, err := ciphers.Lookup(f.cipher)
	if err != nil {
		return nil, nil, usage(err)
	}
	p, err := c.ParseParams(f.params)
	return c, p, usage(err)
}

// hexValue is a flag of bytes in hexadecimal.
type hexValue []byte

func (h *hexValue) String() string { return hex.EncodeToString(*h) }

func (h *hexValue) Type() string { return "hex" }

// Set also takes a leading 0x, and the spaces and colons with which test vectors are printed.
func (h *hexValue) Set(text string) (err error) {
	digits := strings.Join(strings.Fields(strings.ReplaceAll(strings.ToLower(text), ":", " ")), "")
	if *h, err = hex.DecodeString(strings.TrimPrefix(digits, "0x")); err != nil {
		return errors.New("give two hexadecimal digits for each byte, as in 00a1ff")
	}
	return nil
}
