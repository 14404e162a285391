// Package files reads text however it was saved, and writes files atomically.
package files

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// MaxSize is the most that is read of one file, in bytes.
const MaxSize = 64 << 20

var errTooLarge = fmt.Errorf("the file is larger than the limit of %d MB", MaxSize>>20)

// ReadText returns a file as UTF-8 with plain line feeds. Errors leave out the path.
func ReadText(path string) (text []byte, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, Cause(err)
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	if info, err := file.Stat(); err == nil && info.Size() > MaxSize {
		return nil, errTooLarge
	}
	data, err := io.ReadAll(io.LimitReader(file, MaxSize+1))
	if err != nil {
		return nil, Cause(err)
	}
	if len(data) > MaxSize {
		return nil, errTooLarge
	}
	return Decode(data)
}

// Decode is ReadText for bytes. Text that is not Unicode is taken as Windows-1252:
// a wrong guess can only spoil comments, or turn a value into one that is refused.
func Decode(data []byte) (text []byte, err error) {
	from := encoding.Nop
	starts := func(prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }
	switch {
	case starts("PK\x03\x04") || starts("\xd0\xcf\x11\xe0"):
		return nil, errors.New("the file is not text, but a spreadsheet or an archive; export it as CSV, or unpack it")
	case starts("MATLAB 5.0 MAT") || starts("MATLAB 7.3 MAT") || starts("\x93NUMPY"):
		return nil, errors.New("the file is not text, but a binary array; save it with writematrix or numpy.savetxt")
	case starts("\xff\xfe\x00\x00") || starts("\x00\x00\xfe\xff"):
		from = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xfe\xff") || len(data) > 1 && data[0] == 0:
		from = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case starts("\xff\xfe") || len(data) > 1 && data[1] == 0:
		from = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case !utf8.Valid(data):
		data, from = bytes.TrimPrefix(data, []byte("\ufeff")), charmap.Windows1252
	}
	if text, err = from.NewDecoder().Bytes(data); err != nil {
		return nil, err
	}
	text = bytes.TrimRight(bytes.TrimLeft(text, "\ufeff"), "\x1a")
	if bytes.IndexByte(text, 0) >= 0 {
		return nil, errors.New("the file is not text")
	}
	return bytes.ReplaceAll(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n")), nil
}

// Cause strips an error of the paths in it, which may be temporary ones.
func Cause(err error) error {
	if path, found := errors.AsType[*fs.PathError](err); found {
		return path.Err
	}
	if link, found := errors.AsType[*os.LinkError](err); found {
		return link.Err
	}
	return err
}
