#include "io/import/dicom.h"

#include <algorithm>
#include <cstdlib>
#include <memory>

#include <dcmtk/config/osconfig.h>

#include <dcmtk/dcmdata/dcdeftag.h>
#include <dcmtk/dcmdata/dcdict.h>
#include <dcmtk/dcmdata/dcfilefo.h>
#include <dcmtk/dcmdata/dcistrmf.h>
#include <dcmtk/dcmdata/dcmetinf.h>
#include <dcmtk/dcmdata/dcuid.h>
#include <dcmtk/oflog/oflog.h>

extern "C" {
#include "base/error.h"
}

struct sl_dicom : DcmFileFormat {};

namespace {

constexpr offile_off_t most_bytes = offile_off_t{1} << 30;
constexpr std::intptr_t most_stack_bytes = 256 << 10;

/* DCMTK recurses into sequences and inflates without limit. This stream runs dry before either
 * exhausts the process. */
class Stream : public DcmInputFileStream {
  public:
    explicit Stream(const char *path) : DcmInputFileStream(path) {
    }

    const char *exceeded() const {
        return limit;
    }

    offile_off_t avail() override {
        if (std::abs(reinterpret_cast<std::intptr_t>(__builtin_frame_address(0)) - top) >
            most_stack_bytes) {
            limit = "its sequences are nested too deeply";
        } else if (tell() > most_bytes) {
            limit = "it holds more than 1 GiB";
        }
        return limit ? 0 : DcmInputFileStream::avail();
    }

    offile_off_t read(void *buffer, offile_off_t length) override {
        return DcmInputFileStream::read(buffer, std::min(length, most_bytes + 1 - tell()));
    }

    /* Without a factory nothing is left to be read later, when a failure could not be told. */
    DcmInputStreamFactory *newFactory() const override {
        return nullptr;
    }

  private:
    const char *limit = nullptr;
    std::intptr_t top = reinterpret_cast<std::intptr_t>(__builtin_frame_address(0));
};

/* With `detect`, the encoding is taken from the data, since some files declare the wrong one. */
sl_code load(const char *path, bool detect, const DcmTagKey &stop, sl_dicom &file,
             sl_error *error) {
    dcmAutoDetectDatasetXfer.set(detect);
    Stream stream(path);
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
    bool cut = status == EC_StreamNotifyClient || status == EC_InvalidStream;
    return SL_FAIL(error, SL_ERROR_INPUT, "it is not readable as DICOM: %s",
                   stream.exceeded() ? stream.exceeded()
                   : cut             ? "it is cut short or damaged"
                                     : status.text());
}

OFString word(DcmItem *item, const DcmTagKey &tag) {
    OFString value;
    item->findAndGetOFString(tag, value);
    return value;
}

/* Leaves `file` empty for another kind of object, which is read only to the tag after Modality. */
sl_code try_open(const char *path, bool detect, std::unique_ptr<sl_dicom> &file, sl_error *error) {
    file = std::make_unique<sl_dicom>();
    sl_code code = load(path, detect, DCM_ModalitiesInStudy, *file, error);
    OFString kind = word(file->getMetaInfo(), DCM_MediaStorageSOPClassUID);
    OFString own_kind = word(file->getDataset(), DCM_SOPClassUID);
    OFString modality = word(file->getDataset(), DCM_Modality);
    if (kind == UID_RTStructureSetStorage || own_kind == UID_RTStructureSetStorage ||
        modality == "RTSTRUCT") {
        SL_TRY(load(path, detect, DCM_UndefinedTagKey, *file, error));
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

} // namespace

sl_code sl_dicom_open(const char *path, sl_dicom **file, sl_error *error) try {
    *file = nullptr;
    OFLog::getLogger("dcmtk").setLogLevel(OFLogger::OFF_LOG_LEVEL); /* it would quote values */
    dcmEnableUnknownVRConversion.set(OFTrue);
    if (!dcmDataDict.isDictionaryLoaded()) {
        return SL_FAIL(error, SL_ERROR_IO, "DCMTK's dictionary is missing; check DCMDICTPATH");
    }
    std::unique_ptr<sl_dicom> opened;
    sl_code code = try_open(path, false, opened, error);
    if (code != SL_OK && (try_open(path, true, opened, nullptr) != SL_OK || !opened)) {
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

sl_dicom_item *sl_dicom_next(sl_dicom_item *item, uint32_t tag, sl_dicom_item *previous) {
    DcmElement *sequence = find(item, tag);
    if (!sequence || sequence->ident() != EVR_SQ) {
        return nullptr;
    }
    DcmObject *next = sequence->nextInContainer(reinterpret_cast<DcmItem *>(previous));
    return reinterpret_cast<sl_dicom_item *>(static_cast<DcmItem *>(next));
}
