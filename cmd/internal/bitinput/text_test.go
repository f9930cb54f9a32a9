package bitinput

import (
	"cmp"
	"encoding/base32"
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"encoding/pem"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"
)

// The larger size is past the sample in all but the densest shapes.
var sizes = []int{1024, 16000}

func TestDigitsAndLists(t *testing.T) {
	for _, size := range sizes {
		data := randomBytes(size)
		ascii, hexed, bits := each(data, "%08b"), hex.EncodeToString(data), bitsOf(data)
		w16, w32, w64 := words(data, 2, binary.BigEndian), words(data, 4, binary.BigEndian), words(data, 8, binary.BigEndian)
		signed := convert(data, func(b byte) int8 { return int8(b) })
		fractions := convert(w32, func(w uint64) float64 { return float64(w) / (1 << 32) })
		big256 := convert(slices.Collect(slices.Chunk(data, 32)), func(part []byte) *big.Int { return new(big.Int).SetBytes(part) })
		list := func(layout string, perLine int) string {
			return rows(data, perLine, func(_, _ int, part []byte) string { return each(part, layout) })
		}
		checkAll(t, data, map[string]saved{
			"bits":              {input: ascii},
			"named bits":        {ascii, Options{Format: ASCII}, ""},
			"no-break spaces":   {input: each(data, "%08b\u00a0")},
			"one a line, CRLF":  {input: each(bits, "%d\r\n") + "\r\n"},
			"one a line, CR":    {input: each(bits, "%d\r")},
			"byte-order mark":   {input: "\uFEFF" + ascii},
			"UTF-16LE":          {input: wide("\uFEFF"+each(data, "%d\r\n"), binary.LittleEndian)},
			"UTF-16BE, no mark": {input: wide(hexed, binary.BigEndian)},
			"UTF-32LE":          {input: "\xff\xfe\x00\x00" + each([]byte(ascii), "%c\x00\x00\x00")},
			"0b":                {input: each(data, "0b%08b\n")},
			"hex":               {input: hexed + "\n"},
			"upper-case hex":    {input: each(data, "%02X ")},
			"hex with colons":   {input: list("%02x:", 16)},
			"hex with hyphens":  {input: strings.TrimSuffix(each(data, "%02X-"), "-")},
			"title":             {"Run 10 of 2011\r\n\r\n" + ascii, Options{}, `line 1 as a title: "Run 10 of 2011"`},
			"title that is hex": {"face\n" + each(bits, "%d\n"), Options{}, "title"},
			"Latin-1 title":     {"Donn\xe9es\r" + hexed, Options{}, "title"},
			"title over a list": {"My generator v1.2\nseed = 7\n" + each(w32, "%d\n"), Options{}, "lines 1 to 2"},
			"label":             {input: "Output: " + ascii + "\n"},
			"comments":          {input: "# 0101010101\n% seed 1\n" + hexed},
			"ragged":            {each(data[:20], "%08b ") + each(data[20:22], "%08b") + each(data[22:], " %08b"), Options{}, "differ in length"},

			"short hex":       {input: each(data, "%X\r\n")},
			"named short hex": {each(data, "%x "), Options{Format: Hex}, ""},
			"short words":     {input: each(w64, "%#x\n")},
			"short binary":    {input: each(w16, "%#b\n")},
			"decimal":         {input: each(w64, "%d\n")},
			"padded decimal":  {input: each(data, "%03d ")},
			"rows":            {input: list("%d,", 8)},
			"octal":           {input: list(" %03o", 16)},
			"signed":          {input: "[" + each(signed, "%d, ") + "]"},
			"signs":           {input: each(convert(bits, func(b byte) int { return 2*int(b) - 1 }), "%+d ")},
			"signs as floats": {input: each(convert(bits[:], func(b byte) float64 { return 2*float64(b) - 1 }), "%.1f\n")},
			"MATLAB":          {input: each(convert(data, func(b byte) float64 { return float64(b) }), "   %.7e")},
			"booleans":        {input: each(convert(bits, func(b byte) bool { return b == 1 }), "%t\n")},
			"fractions":       {each(fractions, "%.10f\n"), Options{Bits: 32}, ""},
			"short fractions": {each(fractions, "%v\n"), Options{Bits: 32}, ""},
			"256 bits":        {each(big256, "%d\n"), Options{Bits: 256}, ""},
			"256 bits in hex": {each(big256, "%#x\n"), Options{Bits: 256}, ""},
			"narrow":          {each(convert([]byte(hexed), func(c byte) int { return strings.IndexByte("0123456789abcdef", c) }), "%d\n"), Options{Bits: 4}, ""},
			"narrow in hex":   {each([]byte(hexed), "0%c"), Options{Bits: 4}, ""},
			"dieharder":       {"#===\n# generator mt19937\n#===\ntype: d\ncount: 99\nnumbit: 16\n" + each(w16, "%10d\n"), Options{}, "16 bits"},

			"Verilog":           {input: "// memory data file\n/* of\n 2 lines */\n" + rows(data, 4, func(i, _ int, p []byte) string { return fmt.Sprintf("@%x %x_%x // word", i, p[:2], p[2:]) })},
			"Verilog literals":  {input: each(w32, "32'h%08X,\n")},
			"Verilog's unknown": {"xxxxxxxx\nxxxxxxxx\n" + each(w32, "%08x\n"), Options{}, "Verilog"},
			"coefficients":      {"memory_initialization_radix=16;\nmemory_initialization_vector=\n" + each(w32, "%08x,\n"), Options{}, "title"},
			"bare array":        {input: "{" + each(data, "0x%02x, ") + "};"},
			"xxd -i":            {input: "unsigned char f_bin[] = {\n" + list(" 0x%02x,", 12) + "};\nunsigned int f_bin_len = 1024;\n"},
			"C words":           {input: "#include <stdint.h>\nconst uint32_t a[256] = {" + each(w32, "%dUL,") + "};"},
			"Rust":              {input: "const A: [u8; 1024] = [" + each(data, "%du8, ") + "];"},
			"Go":                {input: "var a = [][]byte{\n" + rows(data, 8, func(_, _ int, p []byte) string { return "{" + each(p, "%#x, ") + "}," }) + "}"},
			"Java":              {input: "byte[] a = {\n" + list("(byte) 0x%02X, ", 8) + "};"},
			"NumPy's repr":      {input: "array([" + each(data, "%3d, ") + "], dtype=uint8)"},
			"JSON":              {input: `{"n": 5, "result": {"bits": 8, "data": [` + strings.TrimSuffix(each(data, "\n  %d,"), ",") + `], "left": 99}, "id": 1}`},
			"JSON strings":      {input: `{"type":"hex16","data":[` + each(w16, `"%04x",`) + `],"success":true}`},
			"JSON string":       {input: `{"size": 8, "hex": "` + hexed + `", "id": 1}`},
			"Python's bytes":    {input: "b" + fmt.Sprintf("%q", string(data[:1])) + each(data[1:], ` b'\x%02x'`)},

			"base64":         {input: base64.StdEncoding.EncodeToString(data)},
			"named base64":   {base64.StdEncoding.EncodeToString(data), Options{Format: Base64}, ""},
			"PEM":            {input: string(pem.EncodeToMemory(&pem.Block{Type: "DATA", Bytes: data}))},
			"base64 by line": {input: rows(data, 32, func(_, _ int, p []byte) string { return base64.StdEncoding.EncodeToString(p) })},
			"URL tokens":     {input: rows(data, 32, func(_, _ int, p []byte) string { return base64.RawURLEncoding.EncodeToString(p) })},
			"base64 of bits": {input: base64.StdEncoding.EncodeToString([]byte(ascii))},
		})
	}
}

func TestTables(t *testing.T) {
	for _, size := range sizes {
		data := randomBytes(size)
		table := func(header string, size int, row func(i int, part []byte) string) string {
			return header + rows(data, size, func(i, _ int, part []byte) string { return row(i, part) })
		}
		several := table("time,noise,other\n", 1, func(i int, p []byte) string { return fmt.Sprintf("%.3f,%d,%d", float64(i)/7, p[0], i*i%251) })
		checkAll(t, data, map[string]saved{
			"pandas":          {input: table(",0\n", 1, func(i int, p []byte) string { return fmt.Sprint(i, ",", p[0]) })},
			"R":               {input: table(`"","x"`+"\n", 2, func(i int, p []byte) string { return fmt.Sprintf(`"%d","%x"`, i+1, p) })},
			"no header":       {input: table("", 1, func(i int, p []byte) string { return fmt.Sprintf("%d\t%08b", i+1000, p[0]) })},
			"index last":      {input: table("value;n\r\n", 1, func(i int, p []byte) string { return fmt.Sprint(p[0], ";", i, ";\r") })},
			"hex-like header": {input: table("a,b\n", 1, func(i int, p []byte) string { return fmt.Sprint(i, ",", p[0]) })},
			"dates":           {input: table("when,byte\n", 1, func(i int, p []byte) string { return fmt.Sprintf("2024-01-02 03:04:%02d,%d", i/9000, p[0]) })},
			"slow clock":      {input: table("timestamp,byte\n", 1, func(i int, p []byte) string { return fmt.Sprint(1700000000+i/9000, ",", p[0]) })},
			"labels":          {input: table("", 4, func(i int, p []byte) string { return fmt.Sprintf("Random number %d: 0x%x", i, p) })},
			"word addresses":  {input: table("", 2, func(i int, p []byte) string { return fmt.Sprintf("%X : %X;", i, p) })},
			"JSON lines":      {input: table("", 1, func(i int, p []byte) string { return fmt.Sprintf(`{"t": %d, "value": %d}`, i, p[0]) })},
			"serial monitor":  {table("", 4, func(i int, p []byte) string { return fmt.Sprintf("12:00:%02d.123 -> % X", i/999, p) }), Options{}, "time"},
			"matrix":          {input: table(",0,1,2,3\n", 4, func(i int, p []byte) string { return fmt.Sprint(i, each(p, ",%d")) })},
			"bare matrix":     {table("0,1,2,3\n", 4, func(_ int, p []byte) string { return each(p, ",%d")[1:] }), Options{}, "8 bits"},
			"long rows":       {input: table("id,bits\n", size/8, func(i int, p []byte) string { return fmt.Sprint(i, ",", each(p, "%08b")) })},
			"titles":          {table("Scope log\nrate,100,Hz\n\nt,v\n", 1, func(i int, p []byte) string { return fmt.Sprint(i, ",", p[0]) }), Options{}, "title"},
			"decimal commas":  {input: table("time;v\n", 1, func(i int, p []byte) string { return fmt.Sprint(i/4, ",", i%4*25, ";", p[0]) })},
			"gaps in the times": {input: table("time,v\n", 1, func(i int, p []byte) string {
				return fmt.Sprint(cmp.Or(map[int]string{0: " ", 9: "#REF!"}[i], fmt.Sprint(i)), ",", p[0])
			})},
			"by name":      {several, Options{Column: "Noise"}, ""},
			"by number":    {several, Options{Column: "2"}, ""},
			"all":          {table("n,x,y\n", 2, func(i int, p []byte) string { return fmt.Sprint(i, each(p, ",%d")) }), Options{Column: "all"}, ""},
			"pandas' 0":    {"0\n" + each(bitsOf(data), "%d\n"), Options{}, "pandas"},
			"0 over words": {"0\n" + each(words(data, 4, binary.BigEndian), "%d\n"), Options{}, "pandas"},
		})
		checkRefusals(t, map[string]saved{
			"several":    {several, Options{}, `columns "noise", "other": choose with --column`},
			"unknown":    {several, Options{Column: "nose"}, `no column "nose"`},
			"unlike":     {table("", 2, func(_ int, p []byte) string { return fmt.Sprint(p[0]%2, ",", p[1]) }), Options{}, "--column"},
			"short row":  {several + "9\n", Options{Column: "2"}, fmt.Sprint("line ", size+2, " has 1:")},
			"first row":  {table("n,v\n0,\n", 1, func(i int, p []byte) string { return fmt.Sprint(i+1, ",", p[0]) }), Options{}, "line 2 has 1:"},
			"empty cell": {several + "9,,9\n", Options{Column: "2"}, "has nothing in column"},
			"no table":   {each(data, "%d\n"), Options{Column: "2"}, "no table"},
			"raw":        {string(data), Options{Column: "2"}, "no table"},
		})
	}
}

func gutter(part []byte) string {
	return string(convert(part, func(b byte) byte {
		if b < ' ' || b > '~' {
			return '.'
		}
		return b
	}))
}

// starred replaces lines that repeat the last one's data, as hexdump and od do.
func starred(data []byte, row func(at int, part []byte) string) string {
	text := rows(data, 16, func(_, at int, part []byte) string {
		if at > 0 && slices.Equal(part, data[at-16:at]) {
			return "*"
		}
		return row(at, part)
	})
	for strings.Contains(text, "*\n*\n") {
		text = strings.ReplaceAll(text, "*\n*\n", "*\n")
	}
	return text
}

func record(prefix string, sum byte, fields ...byte) string {
	for _, b := range fields {
		sum -= b
	}
	return fmt.Sprintf("%s%X%02X", prefix, fields, sum)
}

func TestDumpsAndRecords(t *testing.T) {
	for _, size := range []int{1027, 24005} {
		data := randomBytes(size)
		clear(data[:80])
		clear(data[size-200 : size-100])
		copy(data[size-3:], "ab ") // The last gutter looks like data.
		dump := func(size int, row func(at int, p []byte) string) string {
			return rows(data, size, func(_, at int, p []byte) string { return row(at, p) })
		}
		grouped := func(p []byte, size int) string { return each(slices.Collect(slices.Chunk(p, size)), "%x ") }
		little := func(p []byte, size int, layout string) string {
			return each(words(p, size, binary.LittleEndian), layout)
		}
		intel := record(":", 0, 2, 0, 0, 4, 0x20, 0) + "\n" + dump(16, func(at int, p []byte) string {
			return record(":", 0, append([]byte{byte(len(p)), byte(at >> 8), byte(at), 0}, p...)...) + "\r"
		}) + ":00000001FF\n"
		xxd := dump(16, func(at int, p []byte) string { return fmt.Sprintf("%08x: %-40s %s", at, grouped(p, 2), gutter(p)) })
		checkAll(t, data, map[string]saved{
			"xxd":        {input: xxd},
			"xxd, named": {xxd, Options{Format: Hex}, ""},
			"xxd -b":     {input: dump(6, func(at int, p []byte) string { return fmt.Sprintf("%08x: %-54s %s", at, each(p, "%08b "), gutter(p)) })},
			"xxd -e": {input: dump(16, func(at int, p []byte) string {
				groups := convert(slices.Collect(slices.Chunk(slices.Clone(p), 4)), func(g []byte) string { slices.Reverse(g); return fmt.Sprintf("%8x", g) })
				return fmt.Sprintf("%08x: %-36s %s", at, each(groups, "%s "), gutter(p))
			})},
			"hexdump":     {input: starred(data, func(at int, p []byte) string { return fmt.Sprintf("%07x%s", at, little(p, 2, " %04x")) }) + fmt.Sprintf("%07x\n", size)},
			"hexdump -C":  {input: starred(data, func(at int, p []byte) string { return fmt.Sprintf("%08x  %-49s |%s|", at, grouped(p, 1), gutter(p)) }) + fmt.Sprintf("%08x\n", size)},
			"od":          {input: starred(data, func(at int, p []byte) string { return fmt.Sprintf("%07o%s", at, little(p, 2, " %06o")) }) + fmt.Sprintf("%07o\n", size)},
			"od -tx4":     {input: starred(data, func(at int, p []byte) string { return fmt.Sprintf("%07o%s", at, little(p, 4, " %08x")) }) + fmt.Sprintf("%07o\n", size)},
			"od -Ad -tu1": {input: starred(data, func(at int, p []byte) string { return fmt.Sprintf("%07d%s", at, each(p, "%4d")) }) + fmt.Sprintf("%07d\n", size)},
			"OpenSSL":     {input: dump(16, func(at int, p []byte) string { return fmt.Sprintf("%04x - %-48s  %s", at, grouped(p, 1), gutter(p)) })},
			"gdb": {input: dump(8, func(at int, p []byte) string {
				return fmt.Sprintf("0x%x <buf+%d>:%s", 0x404060+at, at, each(p, "\t0x%02x"))
			})},
			"Format-Hex": {"\n   Label: C:\\r.bin\n\n   Offset Bytes\n          00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F\n   ------ -----\n" +
				dump(16, func(at int, p []byte) string { return fmt.Sprintf("%016X %-48s%s", at, grouped(p, 1), gutter(p)) }), Options{}, "title"},
			"Intel HEX": {input: intel},
			"S-records": {input: record("S0", 0xff, 4, 0, 0, 'x') + "\n" + dump(32, func(at int, p []byte) string {
				return record("S2", 0xff, append([]byte{byte(len(p) + 4), byte(at >> 16), byte(at >> 8), byte(at)}, p...)...)
			}) + record("S8", 0xff, 4, 0, 0, 0)},
		})
		checkRefusals(t, map[string]saved{
			"checksum":     {strings.Replace(intel, ":1001000", ":1001010", 1), Options{}, "line 18 of the Intel HEX fails its checksum"},
			"cut record":   {intel[:len(intel)-20], Options{}, "no whole record"},
			"stray line":   {xxd + "done\n", Options{}, "not like the dump's other lines"},
			"endless star": {xxd[:68*64] + "*\nffffffffffff0: 00\n", Options{}, "over 4 GiB"},
			"bare star":    {dump(16, func(_ int, p []byte) string { return grouped(p, 1) }) + "*\n", Options{}, "dump again with -v"},
		})
	}
}

func TestTextRefusalsNameTheCause(t *testing.T) {
	data := randomBytes(20000)
	ascii, lines := each(data, "%08b"), each(data, "%08b\r\n")
	mapped := func(layout string, f func(b byte) float64) string { return each(convert(data, f), layout) }
	cases := map[string]saved{"too many bits": {mapped("%.3f\n", func(b byte) float64 { return float64(b) / 256 }), Options{Bits: 16}, "hold only about 9 bits"}}
	for input, want := range map[string]string{
		"":                                 "empty",
		" \n\n":                            "no bits",
		"\uFEFF":                           "no bits",
		ascii[:99] + "2" + ascii:           "line 1, column 100: '2'",
		"\uFEFF" + ascii + "é":             "line 1, column 160001: 'é'",
		"0101x101010\n" + lines:            "line 1, column 5: 'x'",
		lines + "01\xe9":                   "line 20001, column 3: byte 0xe9",
		lines + "end\n":                    "line 20001, column 1: 'e'",
		lines + "xxxxxxxx\n":               "Verilog",
		wide(lines+"0?", binary.BigEndian): "line 20001, column 2: '?'",
		each(data, "%02x") + "g":           "column 40001: 'g' does not belong in hex",
		"NaN,0,1,1,0,1,0,0,1\n" + lines:    "line 1, column 1: 'N'",
		each(data, "%d\n") + "256\n":       "line 20001, column 1: 256 does not fit in 8 bits",
		each(data, "%d\n") + "1.5\n":       "1.5 is not one of",
		"[12 200 3 ... 4 5 6]":             "left values out",
		each(data, "%03d"):                 "run of decimal digits",
		mapped("%g\n", func(b byte) float64 { return float64(b % 8) }):                               "give --bits 3",
		mapped("%g\n", func(b byte) float64 { return float64(b%6 + 1) }):                             "from 1 to 6, so they are not uniform",
		mapped("%g\n", func(b byte) float64 { return float64(b % 100) }):                             "from 0 to 99, so they are not uniform",
		mapped("%g\n", func(b byte) float64 { return float64(b) / 256 }):                             "with --bits",
		mapped("%g\n", func(b byte) float64 { return float64(b)/16 - 8 }):                            "neither whole nor from 0 to 1",
		mapped("%.7e\n", func(b byte) float64 { return float64(b) * 16843009 }):                      "lost its last digits",
		rows(data, 16, func(_, _ int, p []byte) string { return new(big.Int).SetBytes(p).String() }): "--bits 128",
		"a = [" + each(data, "%d,") + "]\nb = [" + each(data[:99], "%d,") + "]":                      "more values follow",
		base32.StdEncoding.EncodeToString(data):                                                      "neither hex nor base64",
		base64.StdEncoding.EncodeToString(data) + "\n!":                                              "line 2, column 1: '!' does not belong in base64",
	} {
		cases[fmt.Sprintf("%.20q, %s", input, want)] = saved{input: input, says: want}
	}
	checkRefusals(t, cases)
}

func TestAStuckBitIsTestedAsAFault(t *testing.T) {
	for _, mask := range []byte{0x7f, 0xfe} {
		data := convert(randomBytes(4000), func(b byte) byte { return b & mask })
		says := map[byte]string{0x7f: "give --bits 7"}[mask]
		checkAll(t, data, map[string]saved{
			"raw": {string(data), Options{}, says}, "decimal": {each(data, "%d\n"), Options{}, says}, "hex": {each(data, "%02x "), Options{}, says},
			"short hex": {each(data, "%x\n"), Options{}, says}, "short binary": {each(data, "%b\n"), Options{}, says},
			"NumPy": {numpy("|u1", "False", "4000,", data), Options{}, says},
		})
	}
	data := convert(randomBytes(4000), func(b byte) byte { return b | 0x80 })
	checkAll(t, data, map[string]saved{"stuck at 1": {input: each(data, "%d\n")}})
}
