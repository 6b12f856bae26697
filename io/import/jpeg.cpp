/* JPEG and JPEG-LS, through DCMTK. The frame is made an image of its own, so that the decoders see
 * nothing else of an untrusted file. */
#include <memory>

#include <dcmtk/config/osconfig.h>

#include <dcmtk/dcmdata/dcdatset.h>
#include <dcmtk/dcmdata/dcdeftag.h>
#include <dcmtk/dcmdata/dcpixel.h>
#include <dcmtk/dcmdata/dcpixseq.h>
#include <dcmtk/dcmdata/dcpxitem.h>
#include <dcmtk/dcmjpeg/djdecode.h>
#include <dcmtk/dcmjpls/djdecode.h>

#include "io/import/codecs.h"

namespace {

/* The bits of a sample, from the header of the picture; 0 unless that has the frame's size and one
 * component. The decoders would take its word for how much to allocate. */
int find_precision(const sl_packed_frame &frame) {
    const uint8_t *bytes = frame.bytes;
    for (size_t at = 2; at + 10 <= frame.length && bytes[at] == 0xff;) {
        int marker = bytes[at + 1];
        auto word = [&](size_t offset) { return bytes[at + offset] << 8 | bytes[at + offset + 1]; };
        if ((marker >= 0xc0 && marker <= 0xc3) || marker == 0xf7) {
            bool fits = word(5) == frame.rows && word(7) == frame.columns && bytes[at + 9] == 1;
            return fits ? bytes[at + 4] : 0;
        }
        at += marker == 0xff ? 1 : 2 + word(2); /* markers may be padded with 0xff */
    }
    return 0;
}

void describe(const sl_packed_frame &frame, int precision, DcmDataset &image) {
    image.putAndInsertUint16(DCM_SamplesPerPixel, 1);
    image.putAndInsertString(DCM_PhotometricInterpretation, "MONOCHROME2");
    image.putAndInsertUint16(DCM_Rows, static_cast<Uint16>(frame.rows));
    image.putAndInsertUint16(DCM_Columns, static_cast<Uint16>(frame.columns));
    image.putAndInsertUint16(DCM_BitsAllocated, precision > 8 ? 16 : 8);
    image.putAndInsertUint16(DCM_BitsStored, static_cast<Uint16>(precision));
    image.putAndInsertUint16(DCM_HighBit, static_cast<Uint16>(precision - 1));
    image.putAndInsertUint16(DCM_PixelRepresentation, 0);
}

void add_frame(const sl_packed_frame &frame, DcmDataset &image) {
    auto offsets = std::make_unique<DcmPixelItem>(DCM_PixelItemTag);
    auto fragment = std::make_unique<DcmPixelItem>(DCM_PixelItemTag);
    auto sequence = std::make_unique<DcmPixelSequence>(DCM_PixelSequenceTag);
    auto pixels = std::make_unique<DcmPixelData>(DCM_PixelData);
    fragment->putUint8Array(frame.bytes, frame.length);
    sequence->insert(offsets.release());
    sequence->insert(fragment.release());
    pixels->putOriginalRepresentation(DcmXfer(frame.syntax).getXfer(), nullptr, sequence.release());
    image.insert(pixels.release());
}

bool register_decoders() {
    DJDecoderRegistration::registerCodecs();
    DJLSDecoderRegistration::registerCodecs();
    return true;
}

} // namespace

bool sl_decode_jpeg(const sl_packed_frame *frame, uint16_t *pixels) try {
    static const bool registered = register_decoders();
    int precision = find_precision(*frame);
    if (!registered || precision < 2 || precision > 16) {
        return false;
    }
    DcmDataset image;
    describe(*frame, precision, image);
    add_frame(*frame, image);
    const Uint8 *bytes = nullptr;
    unsigned long length = 0;
    size_t count = static_cast<size_t>(frame->rows) * static_cast<size_t>(frame->columns);
    int bits = precision > 8 ? 16 : 8;
    if (image.chooseRepresentation(EXS_LittleEndianExplicit, nullptr).bad() ||
        image.findAndGetUint8Array(DCM_PixelData, bytes, &length).bad() || !bytes ||
        length < count * bits / 8) {
        return false;
    }
    sl_pixels_unpack(bytes, bits, 0, count, pixels);
    return true;
} catch (...) {
    return false;
}
