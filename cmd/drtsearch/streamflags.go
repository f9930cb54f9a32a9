package main

import (
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math"
	"math/bits"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/ciphers"
)

// streamFlags choose a keystream.
type streamFlags struct {
	cipherFlags
	key, iv hexValue
	rounds  int
	counter uint64
}

// addFlags ends the help of --key and --iv with defaults.
func (f *streamFlags) addFlags(cmd *cobra.Command, defaults string) {
	flags := cmd.Flags()
	f.cipherFlags.addFlags(cmd)
	flags.Var(&f.key, "key", "the key, as 00a1ff or 0x00,0xa1,0xff"+defaults)
	flags.Var(&f.iv, "iv", "the IV, or nonce"+defaults)
	flags.Var(count(&f.rounds), "rounds", "single rounds of salsa20, chacha or a design with a counter (default the full count)")
	flags.Var(countIn(&f.counter, 0, math.MaxUint64), "counter", "number of the first `block`, for a cipher with a block counter")
}

// open returns the keystream. With the short counter of RFC 8439, it fails where that would wrap.
func (f *streamFlags) open(cmd *cobra.Command, cipher *ciphers.Cipher, params ciphers.Params) (io.Reader, error) {
	if cmd.Flags().Changed("rounds") && f.rounds == 0 {
		return nil, errors.New("--rounds must be at least 1: leave it out for the standard count")
	}
	stream, err := cipher.NewStream(params, f.key, f.iv, f.rounds)
	if err != nil {
		return nil, err
	}
	blockSize, last := stream.Counter()
	if cmd.Flags().Changed("counter") {
		if blockSize > 0 && f.counter > last {
			return nil, fmt.Errorf("the counter has %d bits here, so --counter is at most %d", bits.Len64(last), last)
		}
		if err := stream.SetCounter(f.counter); err != nil {
			return nil, fmt.Errorf("%w: leave --counter out", err)
		}
	}
	if cipher.Design() != nil || last != math.MaxUint32 {
		return stream, nil
	}
	return io.MultiReader(io.LimitReader(stream, int64(last-f.counter+1)*int64(blockSize)), pastTheCounter{}), nil
}

type pastTheCounter struct{}

func (pastTheCounter) Read([]byte) (int, error) {
	return 0, errors.New("the keystream ends here, with the last block of a 32-bit counter: for a longer one give a nonce of 8 or 24 bytes")
}

// hexValue is a flag of bytes in hexadecimal.
type hexValue []byte

func (h *hexValue) String() string { return hex.EncodeToString(*h) }

func (h *hexValue) Type() string { return "hex" }

var (
	hexSeparators = regexp.MustCompile(`[\s:,{}\[\]"';]+`)
	prefixedByte  = regexp.MustCompile(`^(0x|\\x)([[:xdigit:]]{1,2})$`)
)

// Set also takes the forms in which test vectors are printed, and in which programs list bytes.
func (h *hexValue) Set(text string) (err error) {
	groups := strings.Fields(hexSeparators.ReplaceAllString(strings.ReplaceAll(strings.ToLower(text), `\x`, ` \x`), " "))
	for i, group := range groups {
		if match := prefixedByte.FindStringSubmatch(group); match != nil && len(groups) > 1 {
			groups[i] = fmt.Sprintf("%02s", match[2])
		} else if i > 0 && strings.HasPrefix(group, "0x") {
			return errors.New("a list of words does not say their byte order: give the bytes, as in 0x00,0xa1,0xff")
		}
	}
	if *h, err = hex.DecodeString(strings.TrimPrefix(strings.Join(groups, ""), "0x")); err != nil {
		return errors.New("give two hexadecimal digits for each byte, as in 00a1ff or 0x00,0xa1,0xff")
	}
	return nil
}
