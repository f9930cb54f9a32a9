package packed

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/drtsearch/drtsearch/cmd/internal/bitinput/internal/stream"
)

func isZip(head []byte) bool {
	const lastVersion, lastMethod, longestName = 63, 99, 4096
	return len(head) >= 30 && string(head[:4]) == "PK\x03\x04" && head[4] <= lastVersion &&
		binary.LittleEndian.Uint16(head[8:]) <= lastMethod && binary.LittleEndian.Uint16(head[26:]) <= longestName
}

func isTar(head []byte) bool { return len(head) >= 512 && string(head[257:262]) == "ustar" }

// wanted reports whether a file is the member. Without one, all are but those that macOS and editors add.
func wanted(name, member string) bool {
	base := path.Base(name)
	if member == "" {
		return !strings.HasPrefix(base, ".") && !strings.HasPrefix(name, "__MACOSX/")
	}
	return slices.Contains([]string{path.Clean(name), base, strings.TrimSuffix(base, ".npy")}, path.Clean(member))
}

func chooseOne(problem string, names []string) error {
	const shown = 8
	if len(names) == 0 {
		return errors.New("the archive is empty")
	}
	more := ""
	if len(names) > shown {
		names, more = names[:shown], " and more"
	}
	return fmt.Errorf("the archive has %s: choose one of %.80q%s with --member, or unpack it and name the folder", problem, names, more)
}

func openZip(in *stream.Input, member string) (io.Reader, string, error) {
	file := in.File
	if file == nil {
		all, err := in.Hold("a zip archive that is no file of its own")
		if err != nil {
			return nil, "", err
		}
		file = io.NewSectionReader(bytes.NewReader(all), 0, int64(len(all)))
	}
	archive, err := zip.NewReader(file, file.Size())
	if err != nil {
		return nil, "", damaged("zip", err)
	}
	var names []string
	var matches []*zip.File
	for _, f := range archive.File {
		if f.Mode().IsRegular() && wanted(f.Name, "") {
			names = append(names, f.Name)
		}
		if f.Mode().IsRegular() && wanted(f.Name, member) {
			matches = append(matches, f)
		}
	}
	const encrypted = 1
	switch {
	case len(matches) == 0:
		return nil, "", chooseOne("no such file", names)
	case slices.Contains(names, "[Content_Types].xml"), slices.Contains(names, "mimetype"):
		return nil, "", errors.New("the input is a spreadsheet or another office document: export it as CSV")
	case len(matches) > 1:
		return nil, "", chooseOne("several files", names)
	case matches[0].Flags&encrypted != 0:
		return nil, "", errors.New("the zip archive is encrypted: unpack it yourself")
	}
	inside, err := matches[0].Open()
	return unpacking{inside, "zip"}, fmt.Sprintf("%.80q in a zip archive", matches[0].Name), damaged("zip", err)
}

// tarMember reads one file. An archive has no index, so a second one is noticed only at the end of the first.
type tarMember struct {
	archive *tar.Reader
	member  string
	names   []string
}

func (t *tarMember) findNext() (found bool, _ error) {
	for {
		header, err := t.archive.Next()
		if errors.Is(err, io.EOF) {
			return false, nil
		} else if err != nil {
			return false, damaged("tar", err)
		}
		if header.Typeflag != tar.TypeReg {
			continue
		}
		if found = wanted(header.Name, t.member); found || wanted(header.Name, "") && len(t.names) < 100 {
			t.names = append(t.names, header.Name)
		}
		if found {
			return true, nil
		}
	}
}

func (t *tarMember) Read(p []byte) (int, error) {
	n, err := unpacking{t.archive, "tar"}.Read(p)
	if errors.Is(err, io.EOF) {
		if found, err := t.findNext(); found {
			return n, chooseOne("several files", t.names)
		} else if err != nil {
			return n, err
		}
	}
	return n, err
}

func openTar(in *stream.Input, member string) (io.Reader, string, error) {
	t := &tarMember{archive: tar.NewReader(in), member: member}
	found, err := t.findNext()
	if err == nil && !found {
		err = chooseOne("no such file", t.names)
	}
	if err != nil {
		return nil, "", err
	}
	return t, fmt.Sprintf("%.80q in a tar archive", t.names[len(t.names)-1]), nil
}
