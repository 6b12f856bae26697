#include "io/import/dicom.h"

#include <algorithm>
#include <cstdlib>
#include <memory>

#include <dcmtk/config/osconfig.h>

#include <dcmtk/dcmdata/dcdeftag.h>
#include <dcmtk/dcmdata/dcdict.h>
#include <dcmtk/dcmdata/dcfilefo.h>
#include <dcmtk/dcmdata/dcistrmb.h>
#include <dcmtk/dcmdata/dcistrmf.h>
#include <dcmtk/dcmdata/dcmetinf.h>
#include <dcmtk/dcmdata/dcpixel.h>
#include <dcmtk/dcmdata/dcpixseq.h>
#include <dcmtk/dcmdata/dcpxitem.h>
#include <dcmtk/dcmdata/dcuid.h>
#include <dcmtk/oflog/oflog.h>

extern "C" {
#include "base/error.h"
#include "io/import/source.h"
}

struct sl_dicom : DcmFileFormat {
    bool segmentation = false;
};

namespace {

constexpr offile_off_t most_bytes = offile_off_t{1} << 30;
constexpr std::intptr_t most_stack_bytes = 256 << 10;

/* Older releases of DCMTK have no names for these. */
constexpr char label_map_storage[] = "1.2.840.10008.5.1.4.1.1.66.7";
constexpr char height_map_storage[] = "1.2.840.10008.5.1.4.1.1.66.8";

/* DCMTK recurses into sequences and inflates without limit. This stream runs dry before either
 * exhausts the process. */
template <class Base> class Stream : public Base {
  public:
    using Base::Base;

    const char *exceeded() const {
        return limit;
    }

    offile_off_t avail() override {
        if (std::abs(reinterpret_cast<std::intptr_t>(__builtin_frame_address(0)) - top) >
            most_stack_bytes) {
            limit = "its sequences are nested too deeply";
        } else if (Base::tell() > most_bytes) {
            limit = "it holds more than 1 GiB";
        }
        return limit ? 0 : Base::avail();
    }

    offile_off_t read(void *buffer, offile_off_t length) override {
        return Base::read(buffer, std::min(length, most_bytes + 1 - Base::tell()));
    }

    /* Without a factory nothing is left to be read later, when a failure could not be told. */
    DcmInputStreamFactory *newFactory() const override {
        return nullptr;
    }

  private:
    const char *limit = nullptr;
    std::intptr_t top = reinterpret_cast<std::intptr_t>(__builtin_frame_address(0));
};

/* A file on disk, or the unpacked bytes of one that is gzipped. */
struct Source {
    const char *path;
    std::unique_ptr<char, void (*)(void *)> bytes{nullptr, std::free};
    size_t length = 0;
};

sl_code unpack_if_gzipped(Source &source, sl_error *error) {
    gzFile file;
    SL_TRY(sl_source_open(source.path, &file, error));
    bool plain = gzdirect(file);
    gzclose(file);
    char *bytes = nullptr;
    sl_code code = plain ? SL_OK : sl_source_load(source.path, &bytes, &source.length, error);
    source.bytes.reset(bytes);
    return code;
}

template <class Base>
sl_code read_from(Stream<Base> &stream, const DcmTagKey &stop, sl_dicom &file, sl_error *error) {
    OFCondition status = stream.status();
    if (status.good()) {
        file.clear();
        file.transferInit();
        status = file.readUntilTag(stream, EXS_Unknown, EGL_noChange, DCM_MaxReadLength, stop);
        file.transferEnd();
    }
    if (status.good() && !stream.exceeded()) {
        return SL_OK;
    }
    const char *cause = status.text();
    if (stream.exceeded()) {
        cause = stream.exceeded();
    } else if (status == EC_StreamNotifyClient || status == EC_InvalidStream) {
        cause = "it is cut short or damaged";
    }
    return SL_FAIL(error, SL_ERROR_INPUT, "it is not readable as DICOM: %s", cause);
}

/* With `detect`, the encoding is taken from the data, since some files declare the wrong one. */
sl_code load(const Source &source, bool detect, const DcmTagKey &stop, sl_dicom &file,
             sl_error *error) {
    dcmAutoDetectDatasetXfer.set(detect);
    if (!source.bytes) {
        Stream<DcmInputFileStream> stream(source.path);
        return read_from(stream, stop, file, error);
    }
    Stream<DcmInputBufferStream> stream;
    if (source.length) {
        stream.setBuffer(source.bytes.get(), static_cast<offile_off_t>(source.length));
    }
    stream.setEos();
    return read_from(stream, stop, file, error);
}

OFString word(DcmItem *item, const DcmTagKey &tag) {
    OFString value;
    item->findAndGetOFString(tag, value);
    return value;
}

/* Leaves `file` empty for another kind of object, which is read only to the tag after Modality. */
sl_code try_open(const Source &source, bool detect, std::unique_ptr<sl_dicom> &file,
                 sl_error *error) {
    file = std::make_unique<sl_dicom>();
    sl_code code = load(source, detect, DCM_ModalitiesInStudy, *file, error);
    OFString kind = word(file->getMetaInfo(), DCM_MediaStorageSOPClassUID);
    OFString own_kind = word(file->getDataset(), DCM_SOPClassUID);
    OFString modality = word(file->getDataset(), DCM_Modality);
    auto is = [&](const char *uid) { return kind == uid || own_kind == uid; };
    if (is(UID_SurfaceSegmentationStorage) || is(height_map_storage)) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "it is a DICOM segmentation of surfaces, which import does not read; export "
                       "it as an RT Structure Set or as voxels");
    }
    if (is(UID_SegmentationStorage) || is(label_map_storage) || modality == "SEG") {
        file->segmentation = true;
        return load(source, detect, DCM_UndefinedTagKey, *file, error);
    }
    if (is(UID_RTStructureSetStorage) || modality == "RTSTRUCT") {
        SL_TRY(load(source, detect, DCM_UndefinedTagKey, *file, error));
        return file->getDataset()->tagExists(DCM_StructureSetROISequence)
                   ? SL_OK
                   : SL_FAIL(error, SL_ERROR_INPUT,
                             "it has no Structure Set ROI Sequence; it may be cut short");
    }
    bool declared = !word(file->getMetaInfo(), DCM_TransferSyntaxUID).empty() && !kind.empty();
    file.reset();
    if (declared || (code == SL_OK && !(own_kind.empty() && modality.empty()))) {
        return SL_OK;
    }
    return code != SL_OK ? code
                         : SL_FAIL(error, SL_ERROR_INPUT,
                                   "it is not readable as DICOM: it has no SOP class or modality");
}

DcmElement *find(sl_dicom_item *item, uint32_t tag) {
    DcmElement *element = nullptr;
    if (item) {
        DcmTagKey key(static_cast<Uint16>(tag >> 16), static_cast<Uint16>(tag));
        reinterpret_cast<DcmItem *>(item)->findAndGetElement(key, element);
    }
    return element;
}

DcmPixelData *pixel_data(sl_dicom *file) {
    DcmElement *element = nullptr;
    file->getDataset()->findAndGetElement(DCM_PixelData, element);
    return element && element->ident() == EVR_PixelData ? static_cast<DcmPixelData *>(element)
                                                        : nullptr;
}

DcmPixelSequence *fragments_of(DcmPixelData *pixels) {
    DcmPixelSequence *sequence = nullptr;
    if (pixels) {
        E_TransferSyntax syntax;
        const DcmRepresentationParameter *parameter;
        pixels->getOriginalRepresentationKey(syntax, parameter);
        pixels->getEncapsulatedRepresentation(syntax, parameter, sequence);
    }
    return sequence;
}

sl_code prepare(Source &source, sl_error *error) {
    OFLog::getLogger("dcmtk").setLogLevel(OFLogger::OFF_LOG_LEVEL); /* it would quote values */
    dcmEnableUnknownVRConversion.set(OFTrue);
    if (!dcmDataDict.isDictionaryLoaded()) {
        return SL_FAIL(error, SL_ERROR_IO, "DCMTK's dictionary is missing; check DCMDICTPATH");
    }
    return unpack_if_gzipped(source, error);
}

} // namespace

sl_code sl_dicom_open_head(const char *path, sl_dicom **file, sl_error *error) try {
    *file = nullptr;
    Source source{path};
    SL_TRY(prepare(source, error));
    auto opened = std::make_unique<sl_dicom>();
    sl_code code = load(source, false, DCM_PixelData, *opened, error);
    if (code != SL_OK && load(source, true, DCM_PixelData, *opened, nullptr) != SL_OK) {
        return code;
    }
    *file = opened.release();
    return SL_OK;
} catch (const std::exception &) {
    return SL_FAIL_MEMORY(error);
}

sl_code sl_dicom_open(const char *path, sl_dicom **file, sl_error *error) try {
    *file = nullptr;
    Source source{path};
    SL_TRY(prepare(source, error));
    std::unique_ptr<sl_dicom> opened;
    sl_code code = try_open(source, false, opened, error);
    if (code != SL_OK && (try_open(source, true, opened, nullptr) != SL_OK || !opened)) {
        return code;
    }
    *file = opened.release();
    return SL_OK;
} catch (const std::exception &) {
    return SL_FAIL_MEMORY(error);
}

void sl_dicom_close(sl_dicom *file) {
    delete file;
}

bool sl_dicom_is_segmentation(sl_dicom *file) {
    return file->segmentation;
}

sl_dicom_item *sl_dicom_root(sl_dicom *file) {
    return reinterpret_cast<sl_dicom_item *>(static_cast<DcmItem *>(file->getDataset()));
}

bool sl_dicom_has(sl_dicom_item *item, uint32_t tag) {
    return find(item, tag) != nullptr;
}

sl_dicom_value sl_dicom_get(sl_dicom_item *item, uint32_t tag) {
    DcmElement *element = find(item, tag);
    char *text = nullptr;
    Uint8 *bytes = nullptr;
    Uint32 length = 0;
    if (element && element->isaString()) {
        element->getString(text, length);
    } else if (element && element->getUint8Array(bytes).good()) {
        text = reinterpret_cast<char *>(bytes);
        length = element->getLength();
    }
    while (text && length && (text[length - 1] == ' ' || !text[length - 1])) {
        length--;
    }
    return text ? sl_dicom_value{text, length} : sl_dicom_value{"", 0};
}

long sl_dicom_integer(sl_dicom_item *item, uint32_t tag, long otherwise) {
    DcmElement *element = find(item, tag);
    long value;
    if (element &&
        reinterpret_cast<DcmItem *>(item)->findAndGetLongInt(element->getTag(), value).good()) {
        return value;
    }
    /* Where the type depends on another attribute, DCMTK may leave it open. */
    Uint16 word;
    return element && element->getUint16(word).good() ? word : otherwise;
}

sl_dicom_item *sl_dicom_next(sl_dicom_item *item, uint32_t tag, sl_dicom_item *previous) {
    DcmElement *sequence = find(item, tag);
    if (!sequence || sequence->ident() != EVR_SQ) {
        return nullptr;
    }
    DcmObject *next = sequence->nextInContainer(reinterpret_cast<DcmItem *>(previous));
    return reinterpret_cast<sl_dicom_item *>(static_cast<DcmItem *>(next));
}

sl_dicom_value sl_dicom_syntax(sl_dicom *file) {
    DcmItem *meta = file->getMetaInfo();
    return sl_dicom_get(reinterpret_cast<sl_dicom_item *>(meta), 0x00020010);
}

sl_dicom_value sl_dicom_pixels(sl_dicom *file) {
    DcmPixelData *pixels = pixel_data(file);
    Uint8 *bytes = nullptr;
    if (!pixels || fragments_of(pixels) || pixels->getUint8Array(bytes).bad() || !bytes) {
        return {"", 0};
    }
    return {reinterpret_cast<const char *>(bytes), pixels->getLengthField()};
}

bool sl_dicom_fragments(sl_dicom *file, bool (*take)(void *context, sl_dicom_value fragment),
                        void *context) {
    DcmPixelSequence *sequence = fragments_of(pixel_data(file));
    DcmObject *item = sequence ? sequence->nextInContainer(nullptr) : nullptr; /* the offsets */
    while (item && (item = sequence->nextInContainer(item))) {
        Uint8 *bytes = nullptr;
        static_cast<DcmPixelItem *>(item)->getUint8Array(bytes);
        if (bytes &&
            !take(context, {reinterpret_cast<const char *>(bytes), item->getLengthField()})) {
            return false;
        }
    }
    return true;
}
