// The OpenCASCADE peer: opencascade [RINGS OUTPUT.brep]
//
// RINGS holds one prepared stack as native doubles: for each ring its count, then x, y, z of each
// point. Prints the control points of the loft. Without arguments it prints the library's version,
// which also times the start-up.
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakeWire.hxx>
#include <BRepOffsetAPI_ThruSections.hxx>
#include <BRep_Tool.hxx>
#include <BinTools.hxx>
#include <GeomAPI_Interpolate.hxx>
#include <Geom_BSplineSurface.hxx>
#include <Precision.hxx>
#include <Standard_Version.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Wire.hxx>

#include <fstream>
#include <iostream>

namespace {

bool read(std::istream &file, double *values, std::streamsize count) {
    return file.read(reinterpret_cast<char *>(values), count * std::streamsize{sizeof(double)})
        .good();
}

TopoDS_Wire read_section(std::istream &file, int count) {
    const Handle(TColgp_HArray1OfPnt) points = new TColgp_HArray1OfPnt(1, count);
    for (int i = 1; i <= count; i++) {
        double p[3];
        if (!read(file, p, 3)) {
            throw Standard_Failure("the input ends within a ring");
        }
        points->SetValue(i, gp_Pnt(p[0], p[1], p[2]));
    }
    GeomAPI_Interpolate curve(points, /*PeriodicFlag=*/true, Precision::Confusion());
    curve.Perform();
    return BRepBuilderAPI_MakeWire(BRepBuilderAPI_MakeEdge(curve.Curve()));
}

TopoDS_Shape loft(const char *path) {
    std::ifstream file(path, std::ios::binary);
    BRepOffsetAPI_ThruSections sections;
    sections.CheckCompatibility(false); // the rings come aligned, so it is spared that work
    for (double count = 0; read(file, &count, 1);) {
        sections.AddWire(read_section(file, static_cast<int>(count)));
    }
    return sections.Shape();
}

long control_points(const TopoDS_Shape &shape) {
    long total = 0;
    for (TopExp_Explorer faces(shape, TopAbs_FACE); faces.More(); faces.Next()) {
        const auto surface = BRep_Tool::Surface(TopoDS::Face(faces.Current()));
        if (const auto spline = Handle(Geom_BSplineSurface)::DownCast(surface)) {
            total += long{spline->NbUPoles()} * spline->NbVPoles();
        }
    }
    return total;
}

} // namespace

int main(int argc, char **argv) {
    if (argc != 3) {
        std::cout << OCC_VERSION_COMPLETE << '\n';
        return 0;
    }
    try {
        const TopoDS_Shape shape = loft(argv[1]);
        if (shape.IsNull() || !BinTools::Write(shape, argv[2])) {
            throw Standard_Failure("no shape was written");
        }
        std::cout << control_points(shape) << '\n';
        return 0;
    } catch (const Standard_Failure &failure) {
        std::cerr << failure.DynamicType()->Name() << ' ' << failure.GetMessageString() << '\n';
        return 1;
    }
}
