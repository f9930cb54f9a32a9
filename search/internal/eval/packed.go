package eval

import (
	"encoding/binary"
	"errors"

	"github.com/drtsearch/drtsearch/diffusion"
)

var errOtherRun = errors.New("the stored counts were measured with other settings: undo the change to manifest.json, or start again in a new folder")

// storedCounts holds each count less half the samples, which is mostly small, as a signed varint.
type storedCounts struct {
	Samples uint64 `json:"samples"`
	Varints []byte `json:"varints"`
}

func packCounts(m *diffusion.Matrix) storedCounts {
	s := storedCounts{Samples: m.Samples}
	for _, count := range m.Counts {
		s.Varints = binary.AppendVarint(s.Varints, int64(count-m.Samples/2))
	}
	return s
}

func (s storedCounts) unpack(rows, columns int) (*diffusion.Matrix, error) {
	m := &diffusion.Matrix{Samples: s.Samples, Columns: columns, Counts: make([]uint64, rows*columns)}
	rest := s.Varints
	for i := range m.Counts {
		offset, size := binary.Varint(rest)
		if size <= 0 {
			return nil, errOtherRun
		}
		m.Counts[i], rest = s.Samples/2+uint64(offset), rest[size:]
	}
	return m, nil
}
