package stsrun_test

import (
	"bytes"
	"context"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/report/stsreport"
	"github.com/drtsearch/drtsearch/cmd/internal/stsrun"
	"github.com/drtsearch/drtsearch/sts"
)

func randomStream() io.Reader { return rand.NewChaCha8([32]byte{7}) }

func randomBytes(n int64) []byte {
	data, _ := io.ReadAll(io.LimitReader(randomStream(), n))
	return data
}

func asBits(data []byte) []byte {
	var text []byte
	for _, b := range data {
		text = fmt.Appendf(text, "%08b", b)
	}
	return text
}

func file(t *testing.T, data []byte) *stsrun.Source {
	path := filepath.Join(t.TempDir(), "input")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	source, err := stsrun.OpenFile(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(source.Close)
	return source
}

func pipe(_ *testing.T, data []byte) *stsrun.Source {
	return stsrun.Pipe(bytes.NewReader(data))
}

func frequency(request stsrun.Request) stsrun.Request {
	profile := request.Config.Profile
	request.Config = sts.DefaultConfig()
	request.Config.Tests, request.Config.Profile = []sts.Test{sts.Frequency}, profile
	return request
}

func mustRun(t *testing.T, source *stsrun.Source, request stsrun.Request) stsreport.Report {
	t.Helper()
	result, err := stsrun.Run(t.Context(), source, request, io.Discard, func(string) {})
	if err != nil {
		t.Fatal(err)
	}
	return stsreport.Report{Result: result, ListPValues: request.PValues}
}

func TestChoicesAndLeftovers(t *testing.T) {
	const unknown = -1
	data := randomBytes(300_000)
	for name, c := range map[string]struct {
		source                      *stsrun.Source
		request                     stsrun.Request
		length, sequences, leftover int
		says                        string
	}{
		"long file":        {file(t, data), stsrun.Request{}, 1e6, 2, 400_000, "recommended length"},
		"long pipe":        {pipe(t, data), stsrun.Request{}, 1e6, 2, 400_000, "400000 bits"},
		"short file":       {file(t, data[:500]), stsrun.Request{}, 4000, 1, 0, "whole input"},
		"short text":       {pipe(t, asBits(data[:500])[:3997]), stsrun.Request{}, 3997, 1, 0, "ASCII bits"},
		"part of a file":   {file(t, data), stsrun.Request{Sequences: 1}, 1e6, 1, 1_400_000, "Left over"},
		"part of a text":   {file(t, asBits(data)), stsrun.Request{Sequences: 1}, 1e6, 1, 1_400_000, "Left over"},
		"part of a pipe":   {pipe(t, data), stsrun.Request{Sequences: 1}, 1e6, 1, unknown, "ignored"},
		"aligned":          {file(t, data[:500]), stsrun.Request{Length: 1000}, 1000, 3, 952, "skips 24 bits"},
		"contiguous":       {file(t, data[:500]), stsrun.Request{Length: 1000, Contiguous: true}, 1000, 4, 0, ""},
		"corrected":        {file(t, data[:500]), stsrun.Request{Length: 1000, Config: sts.Config{Profile: sts.Corrected}}, 1000, 4, 0, ""},
		"text not aligned": {file(t, asBits(data[:500])), stsrun.Request{Length: 1000}, 1000, 4, 0, ""},
		"endless":          {stsrun.Keystream(randomStream(), "cipher", "key 7"), stsrun.Request{Length: 128}, 128, 1000, unknown, "no end"},
	} {
		r := mustRun(t, c.source, frequency(c.request))
		leftover := int(r.LeftoverBits)
		if r.Unread {
			leftover = unknown
		}
		if r.Length != c.length || r.Sequences != c.sequences || leftover != c.leftover || !strings.Contains(r.InputText(), c.says) {
			t.Errorf("%s: %d left over; %s", name, leftover, r.InputText())
		}
	}
}

func TestEveryFormatGivesTheSameItems(t *testing.T) {
	data, request := randomBytes(40_000), stsrun.Request{Config: sts.DefaultConfig(), Length: 1 << 17}
	want := mustRun(t, file(t, data), request).Items
	for _, text := range [][]byte{asBits(data), []byte("my generator\n" + hex.EncodeToString(data))} {
		if got := mustRun(t, pipe(t, text), request).Items; !reflect.DeepEqual(got, want) {
			t.Errorf("%.20q gives other results than binary", text)
		}
	}
}

func TestTooLittleDataSaysWhatWasNeededAndFound(t *testing.T) {
	for _, open := range []func(*testing.T, []byte) *stsrun.Source{file, pipe} {
		for want, request := range map[string]stsrun.Request{
			"need 3000000 bits, but the input has 4000":     {Sequences: 3},
			"needs 1073741824 bits, but the input has 4000": {Length: sts.MaxLength},
		} {
			_, err := stsrun.Run(t.Context(), open(t, randomBytes(500)), frequency(request), io.Discard, func(string) {})
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("error %v, want %q", err, want)
			}
		}
	}
}

func TestConstantAndAlternatingFilesFailCleanly(t *testing.T) {
	for _, b := range []byte{0x00, 0xff, 0x55, 0xaa} {
		r := mustRun(t, file(t, bytes.Repeat([]byte{b}, 125_000)), stsrun.Request{Config: sts.DefaultConfig(), PValues: true})
		var out bytes.Buffer
		var parsed struct {
			Verdict struct{ Result string }
			Items   []struct {
				PValues []*float64 `json:"p_values"`
			}
		}
		if err := r.Write(&out, stsreport.Format{Format: render.JSON}); err != nil {
			t.Fatal(err)
		}
		if err := json.Unmarshal(out.Bytes(), &parsed); err != nil || parsed.Verdict.Result != "fail" || len(parsed.Items) != 188 {
			t.Errorf("%#x: verdict %q on %d items, error %v", b, parsed.Verdict.Result, len(parsed.Items), err)
		}
		for i, item := range parsed.Items {
			if p := item.PValues[0]; p != nil && (*p < 0 || *p > 1) {
				t.Errorf("%#x: item %d has p = %v", b, i, *p)
			}
		}
	}
}

type cancelOnRead func()

func (c cancelOnRead) Read([]byte) (int, error) {
	c()
	return 0, nil
}

func TestInterruptionKeepsWhatWasTested(t *testing.T) {
	for _, request := range []stsrun.Request{{}, {Sequences: 100}} {
		ctx, cancel := context.WithCancel(t.Context())
		stream := io.MultiReader(io.LimitReader(randomStream(), 5*125_000+9), cancelOnRead(cancel), randomStream())
		r, err := stsrun.Run(ctx, stsrun.Pipe(stream), frequency(request), io.Discard, func(string) {})
		if err != nil || r.Sequences != 5 || !strings.HasPrefix(stsreport.Report{Result: r}.VerdictText(), "Interrupted") {
			t.Errorf("got %+v, %v; want 5 sequences, marked as interrupted", r, err)
		}
	}
}

func TestEveryBitOfATextCounts(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		length, sequences := rapid.IntRange(8, 130).Draw(rt, "length"), rapid.IntRange(1, 4).Draw(rt, "sequences")
		needed := length * sequences
		found := max(1, needed+rapid.IntRange(-9, 9).Draw(rt, "excess"))
		request := frequency(stsrun.Request{Length: length, Sequences: sequences})
		r, err := stsrun.Run(t.Context(), pipe(t, asBits(randomBytes(70))[:found]), request, io.Discard, func(string) {})
		if short, ok := errors.AsType[*sts.ShortInputError](err); found < needed {
			if !ok || short.FoundBits != int64(found) || short.NeededBits != int64(needed) {
				rt.Errorf("error %v, for %d bits of %d", err, found, needed)
			}
		} else if err != nil || r.Sequences != sequences {
			rt.Errorf("got %+v, %v", r.Report, err)
		}
	})
}
