// Prints one line of JSON for each STEP file: what OpenCASCADE makes of it, in millimetres.
#include <BRepCheck_Analyzer.hxx>
#include <BRepGProp.hxx>
#include <BRep_Tool.hxx>
#include <GProp_GProps.hxx>
#include <Interface_CheckIterator.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <STEPControl_Reader.hxx>
#include <TopExp_Explorer.hxx>
#include <XSControl_WorkSession.hxx>
#include <cstdio>

static int count(const TopoDS_Shape &shape, TopAbs_ShapeEnum kind) {
    int found = 0;
    for (TopExp_Explorer part(shape, kind); part.More(); part.Next()) {
        found++;
    }
    return found;
}

static bool describe(const char *path) {
    STEPControl_Reader reader;
    if (reader.ReadFile(path) != IFSelect_RetDone ||
        !reader.WS()->ModelCheckList(false).IsEmpty(true) || reader.TransferRoots() != 1) {
        return false;
    }
    const TopoDS_Shape shape = reader.OneShape();
    GProp_GProps body;
    GProp_GProps surface;
    BRepGProp::VolumeProperties(shape, body);
    BRepGProp::SurfaceProperties(shape, surface);
    std::printf("{\"valid\": %s, \"solids\": %d, \"shells\": %d, \"faces\": %d, \"volume\": %.17g, "
                "\"area\": %.17g, \"tolerance\": %.3g}\n",
                BRepCheck_Analyzer(shape).IsValid() ? "true" : "false", count(shape, TopAbs_SOLID),
                count(shape, TopAbs_SHELL), count(shape, TopAbs_FACE), body.Mass(), surface.Mass(),
                BRep_Tool::MaxTolerance(shape, TopAbs_VERTEX));
    return true;
}

int main(int argc, char **argv) {
    Message::DefaultMessenger()->ChangePrinters().Clear();
    for (int i = 1; i < argc; i++) {
        if (!describe(argv[i])) {
            std::fprintf(stderr, "%s: cannot be read\n", argv[i]);
            return 1;
        }
    }
    return 0;
}
