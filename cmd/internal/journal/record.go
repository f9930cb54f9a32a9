package journal

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
)

// A record is one line of the journal: the CRC-32 of its JSON in hex, a space, and the JSON.
type record struct {
	Key   string          `json:"key"`
	Value json.RawMessage `json:"value"`
}

func checksum(body []byte) []byte { return fmt.Appendf(nil, "%08x", crc32.ChecksumIEEE(body)) }

func (r record) encode() ([]byte, error) {
	body, err := json.Marshal(r)
	if err != nil {
		return nil, err
	}
	return fmt.Appendf(checksum(body), " %s\n", body), nil
}

func decodeRecord(line []byte) (r record, intact bool) {
	sum, body, _ := bytes.Cut(line, []byte(" "))
	body, complete := bytes.CutSuffix(body, []byte("\n"))
	body = bytes.TrimSuffix(body, []byte("\r")) // A copy may have passed through Windows.
	intact = complete && bytes.Equal(sum, checksum(body)) && json.Unmarshal(body, &r) == nil
	return r, intact
}

// A location is all that stays in memory of a record.
type location struct {
	path   string
	offset int64
	length int
}

// read opens the file anew, so that merging thousands of shards needs one descriptor.
func (at location) read() (record, error) {
	file, err := os.Open(at.path)
	if err != nil {
		return record{}, err
	}
	defer file.Close()
	line := make([]byte, at.length)
	if _, err := file.ReadAt(line, at.offset); err != nil {
		return record{}, fmt.Errorf("reading %s: %w", at.path, err)
	}
	r, intact := decodeRecord(line)
	if !intact {
		return record{}, fmt.Errorf("%s changed while it was in use", at.path)
	}
	return r, nil
}

// scan visits each record of a journal and returns where the last one ends.
// Damage after that point is what an interrupted write leaves. Damage before an
// intact record is not, and is an error.
func scan(path string, visit func(record, location) error) (end int64, err error) {
	file, err := os.Open(path)
	if err != nil {
		return 0, err
	}
	defer file.Close()

	reader := bufio.NewReaderSize(file, 1<<16)
	firstDamaged := 0
	for number := 1; ; number++ {
		line, err := reader.ReadBytes('\n')
		if errors.Is(err, io.EOF) {
			return end, nil
		}
		if err != nil {
			return 0, err
		}
		r, intact := decodeRecord(line)
		switch {
		case intact && firstDamaged != 0:
			return 0, fmt.Errorf("%s: line %d is damaged; delete that line and run the same command to compute it again", path, firstDamaged)
		case intact:
			if err := visit(r, location{path, end, len(line)}); err != nil {
				return 0, err
			}
			end += int64(len(line))
		case firstDamaged == 0:
			firstDamaged = number
		}
	}
}
