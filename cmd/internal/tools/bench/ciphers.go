//go:build linux

package main

import (
	"bytes"
	_ "embed"
	"fmt"
	"hash/crc32"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"golang.org/x/crypto/chacha20"
	"golang.org/x/crypto/salsa20"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/internal/cpu"
)

//go:embed peers/driver.cpp
var driverSource string

const (
	bufferBytes = 16 << 10
	cipherTrial = 40 * time.Millisecond
)

const goCrypto = "x/crypto"

var cipherPeers = map[string][]string{
	"salsa20": {"libsodium", "Crypto++", goCrypto},
	"chacha":  {"OpenSSL", "libsodium", "Crypto++", goCrypto},
	"rabbit":  {"Crypto++"},
	"hc128":   {"Crypto++"},
}

// cipherBench gathers the tables of the ciphers section.
type cipherBench struct {
	bench
	driver          string
	versions        map[string]string
	peers, variants render.Table
}

func (b bench) ciphers() (render.Document, error) {
	all := ciphers.All()
	if b.cipher != "" {
		c, err := ciphers.Lookup(b.cipher)
		if err != nil {
			return nil, err
		}
		all = []*ciphers.Cipher{c}
	}
	cb := cipherBench{bench: b, versions: map[string]string{}}
	cb.peers.Columns = slices.Concat(render.Left("cipher", "back end"), render.Right("GB/s"), render.Left("peer"), render.Right("peer GB/s", "ratio"))
	cb.variants.Columns = slices.Concat(render.Left("cipher", "back end", "variant"), render.Right("GB/s", "original GB/s", "ratio"))

	var err error
	if cb.driver, err = b.buildDriver(); err != nil {
		return nil, err
	}
	for _, c := range all {
		for _, level := range levels() {
			if err := cb.compare(c, level); err != nil {
				return nil, err
			}
		}
	}

	var libraries []string
	for _, name := range slices.Sorted(maps.Keys(cb.versions)) {
		libraries = append(libraries, name+" "+cb.versions[name])
	}
	return render.Document{cb.peers, render.Paragraph("Peers: " + strings.Join(libraries, ", ") + "."), cb.variants}, nil
}

// buildDriver keeps the driver beside drtsearch, as it takes seconds to compile.
func (b bench) buildDriver() (path string, err error) {
	path = filepath.Join(filepath.Dir(b.program), fmt.Sprintf("peers-%08x", crc32.ChecksumIEEE([]byte(driverSource))))
	if path, err = filepath.Abs(path); err != nil {
		return "", err
	}
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	compile := exec.Command("g++", "-O2", "-std=c++17", "-x", "c++", "-", "-o", path, "-lsodium", "-lcryptopp", "-lcrypto")
	compile.Stdin = strings.NewReader(driverSource)
	if _, err := timed(compile); err != nil {
		return "", fmt.Errorf("%w\nthe peers need: apt-get install g++ libsodium-dev libcrypto++-dev libssl-dev", err)
	}
	return path, nil
}

// compare measures a cipher's named sets and its peers on one back end.
func (cb *cipherBench) compare(c *ciphers.Cipher, level cpu.Level) error {
	defer cpu.Use(level)()
	key, iv := counting(slices.Max(c.KeySizes)), counting(slices.Max(c.IVSizes))
	sets := c.Named()
	var trials []trial
	var original [64]byte
	for i, set := range sets {
		stream, err := c.NewStream(set.Params, key, iv, 0)
		if err != nil {
			return err
		}
		if i == 0 {
			stream.XORKeyStream(original[:], original[:])
		}
		trials = append(trials, streamTrial(stream.XORKeyStream))
	}

	// Plain Go is set only against the Go peer.
	peers := cipherPeers[c.Name]
	if level == cpu.Generic {
		peers = slices.DeleteFunc(slices.Clone(peers), func(peer string) bool { return peer != goCrypto })
	}
	for _, peer := range peers {
		if peer == goCrypto {
			trials = append(trials, cb.goCryptoTrial(c.Name, key, iv, original[:]))
		} else {
			trials = append(trials, cb.driverTrial(peer, c.Name, level, cipherTrial, original[:]))
		}
	}

	rates, err := best(cb.rounds(7), trials...)
	if err != nil {
		return err
	}
	for i, peer := range peers {
		rate := rates[len(sets)+i]
		cb.peers.Add(c.Title, level.String(), gigabytes(rates[0]), peer, gigabytes(rate), ratio(rates[0], rate))
	}
	for i := 1; i < len(sets); i++ {
		cb.variants.Add(c.Title, level.String(), sets[i].Name, gigabytes(rates[i]), gigabytes(rates[0]), ratio(rates[i], rates[0]))
	}
	return nil
}

func counting(n int) []byte {
	data := make([]byte, n)
	for i := range data {
		data[i] = byte(i)
	}
	return data
}

// streamTrial is the loop of peers/driver.cpp.
func streamTrial(encrypt func(dst, src []byte)) trial {
	in, out := make([]byte, bufferBytes), make([]byte, bufferBytes)
	return func() (float64, error) {
		start, done := time.Now(), 0
		for time.Since(start) < cipherTrial {
			for range 64 {
				encrypt(out, in)
				done += bufferBytes
			}
		}
		return float64(done) / time.Since(start).Seconds(), nil
	}
}

// sameKeystream makes sure that both sides of a ratio do the same work.
func sameKeystream(library, cipher string, theirs, ours []byte) error {
	if !bytes.Equal(theirs, ours) {
		return fmt.Errorf("%s gives the %s keystream %x, and drtsearch %x", library, cipher, theirs, ours)
	}
	return nil
}

func (cb *cipherBench) driverTrial(library, cipher string, level cpu.Level, duration time.Duration, ours []byte) trial {
	return func() (float64, error) {
		cmd := exec.Command(cb.driver, library+"/"+cipher, fmt.Sprint(duration.Seconds()))
		if level < cpu.AVX512 {
			// OpenSSL is the one peer with AVX-512 code. This hides those features from it.
			cmd.Env = append(os.Environ(), "OPENSSL_ia32cap=~0:~0xC0230000")
		}
		out, err := cmd.Output()
		if err != nil {
			return 0, fmt.Errorf("%s: %w", cmd, err)
		}
		var version string
		var theirs []byte
		var rate float64
		if _, err := fmt.Sscanf(string(out), "%s\n%x\n%g", &version, &theirs, &rate); err != nil {
			return 0, fmt.Errorf("%s printed %q: %w", cmd, out, err)
		}
		cb.versions[library] = version
		return rate, sameKeystream(library, cipher, theirs, ours)
	}
}

func (cb *cipherBench) goCryptoTrial(cipher string, key, iv, ours []byte) trial {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range info.Deps {
			if strings.HasSuffix(module.Path, goCrypto) {
				cb.versions[goCrypto] = module.Version
			}
		}
	}
	return func() (float64, error) {
		encrypt := func(dst, src []byte) { salsa20.XORKeyStream(dst, src, iv, (*[32]byte)(key)) }
		if cipher == "chacha" {
			// Its longer nonce takes the place of the counter's high word.
			stream, err := chacha20.NewUnauthenticatedCipher(key, append(make([]byte, 4), iv...))
			if err != nil {
				return 0, err
			}
			encrypt = stream.XORKeyStream
		}
		theirs := make([]byte, len(ours))
		encrypt(theirs, theirs)
		if err := sameKeystream(goCrypto, cipher, theirs, ours); err != nil {
			return 0, err
		}
		return streamTrial(encrypt)()
	}
}
