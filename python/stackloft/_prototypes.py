"""The structs and functions of <stackloft.h> and native/bridge.h, as ctypes needs them."""

import ctypes
from ctypes import POINTER, c_bool, c_char, c_char_p, c_double, c_int, c_size_t, c_void_p
from typing import Any


class CStack(ctypes.Structure):
    _fields_ = (
        ("name", c_char_p),
        ("contour_count", c_size_t),
        ("offsets", c_void_p),
        ("points", c_void_p),
        ("parts", c_void_p),
        ("slice_thickness", c_double),
    )


class CContours(ctypes.Structure):
    _fields_ = (
        ("count", c_size_t),
        ("stacks", POINTER(CStack)),
        ("refusals", POINTER(c_char_p)),
        ("storage", c_void_p),
    )


class CSurface(ctypes.Structure):
    _fields_ = (
        ("degree_u", c_int),
        ("degree_v", c_int),
        ("rows", c_int),
        ("columns", c_int),
        ("knots_u", c_void_p),
        ("knots_v", c_void_p),
        ("control_points", c_void_p),
        ("sign", c_int),
        ("end_extension", c_double * 3 * 2),
    )


class CResult(ctypes.Structure):
    _fields_ = (
        ("status", c_int),
        ("causes", ctypes.c_uint32),
        ("message", c_char_p),
        ("surface_count", c_size_t),
        ("surfaces", POINTER(CSurface)),
        ("volume", c_double),
        ("area", c_double),
        ("centroid", c_double * 3),
        ("residual", c_double),
        ("stray", c_double),
        ("point_count", c_size_t),
        ("point_surface", c_void_p),
        ("point_uv", c_void_p),
    )


class COption(ctypes.Structure):
    _fields_ = (
        ("name", c_char_p),
        ("word", c_char * 256),
        ("number", c_double),
        ("is_word", c_bool),
        ("is_whole", c_bool),
    )


Error = c_char * 1024
Listener = ctypes.CFUNCTYPE(None, c_void_p, c_char_p)

_POINTER, _TEXT, _SIZE = c_void_p, c_char_p, c_size_t

# These return an sl_code, and take an sl_error after the arguments that are listed.
FALLIBLE: dict[str, list[Any]] = {
    "sl_settings_create": [_POINTER],
    "sl_settings_set_caps": [_POINTER, c_int],
    "sl_worker_open": [_POINTER, _POINTER],
    "sl_worker_fit_solids": [_POINTER, _POINTER, _SIZE, _POINTER],
    "sl_solid_mesh": [_POINTER, c_double, c_bool, _POINTER],
    "sl_mesh_write": [_POINTER, c_int, _TEXT, _TEXT, _TEXT, c_bool],
    "sl_solid_write_step": [_POINTER, _TEXT, _TEXT, _TEXT, c_bool, _POINTER],
    "sl_probe_open": [_POINTER, _POINTER, c_double, _POINTER],
    "sl_probe_contains": [_POINTER, _POINTER, _SIZE, _POINTER],
    "sl_probe_section": [_POINTER, _POINTER, _POINTER, _POINTER],
    "sl_probe_slices": [_POINTER, _POINTER, _POINTER, c_double, _POINTER],
    "sl_voxel_grid_create": [_POINTER, _POINTER, c_int, _POINTER],
    "sl_voxel_grid_read": [_TEXT, _POINTER, _POINTER],
    "sl_voxel_grid_around": [_POINTER, _SIZE, _POINTER, _POINTER],
    "sl_solid_voxelize": [_POINTER, _POINTER, _POINTER, c_int, _POINTER, _POINTER],
    "sl_solid_write_nifti": [_POINTER, _POINTER, _POINTER, c_int, _TEXT, _TEXT, c_bool, _POINTER],
    "sl_labels_choose": [_POINTER, _SIZE, _POINTER],
    "sl_label_map_create": [_POINTER, _POINTER],
    "sl_label_map_add": [_POINTER, _POINTER, _POINTER, ctypes.c_uint16, _TEXT, _POINTER],
    "sl_contours_reader_open": [_TEXT, c_bool, _POINTER],
    "sl_contours_reader_read": [_POINTER, _SIZE, _SIZE, _POINTER],
    "sl_contours_writer_open": [_TEXT, c_bool, _POINTER],
    "sl_surfaces_reader_open": [_TEXT, _POINTER],
    "sl_surfaces_reader_read_solid": [_POINTER, _SIZE, _POINTER],
    "sl_surfaces_writer_finish": [_POINTER],
    "sl_label_array_open": [_POINTER, c_int, _POINTER, _POINTER],
    "sl_label_array_set_affine": [_POINTER, _POINTER, c_int],
    "sl_label_array_set_name": [_POINTER, ctypes.c_int64, _TEXT],
    "sl_importer_open": [_POINTER],
    "sl_importer_add_pattern": [_POINTER, _TEXT],
    "sl_importer_set_axes": [_POINTER, c_int],
    "sl_importer_set_gaps": [_POINTER, c_int],
    "sl_importer_set_columns": [_POINTER, _TEXT],
    "sl_importer_set_separator": [_POINTER, _TEXT],
    "sl_importer_set_decimal": [_POINTER, c_char],
    "sl_importer_set_encoding": [_POINTER, _TEXT],
    "sl_importer_set_units": [_POINTER, _TEXT],
    "sl_importer_read": [_POINTER, _POINTER, _SIZE, _POINTER],
    "sl_importer_read_labels": [_POINTER, _POINTER, _POINTER],
    "sl_python_option_set": [_POINTER, _TEXT, _TEXT],
    "sl_python_engine_open": [_POINTER, _TEXT, _POINTER, _POINTER],
    "sl_python_solid_refuse": [_POINTER, _TEXT, _SIZE],
    "sl_python_solid_conclude": [_POINTER, _TEXT, c_bool],
    "sl_python_solid_pack": [_POINTER, _POINTER, _POINTER],
    "sl_python_solid_unpack": [_TEXT, _SIZE, _POINTER],
    "sl_python_contours_add": [_POINTER, _POINTER, _TEXT, _TEXT, c_bool],
    "sl_python_contours_finish": [_POINTER, _POINTER],
    "sl_python_surfaces_open": [_TEXT, c_bool, _POINTER, _POINTER],
    "sl_python_surfaces_add": [_POINTER, _TEXT, _POINTER, _TEXT, _TEXT],
    "sl_python_page": [_POINTER, _POINTER, _SIZE, _POINTER],
}

# The type of the result, and then those of the arguments.
INFALLIBLE: dict[str, list[Any]] = {
    "sl_version": [_TEXT],
    "sl_cause_name": [_TEXT, c_int],
    "sl_settings_free": [None, _POINTER],
    "sl_settings_follow_file": [None, _POINTER, _POINTER],
    "sl_settings_follow_import": [None, _POINTER, _POINTER],
    "sl_engine_close": [None, _POINTER],
    "sl_engine_batch_points": [_SIZE, _POINTER],
    "sl_worker_close": [None, _POINTER],
    "sl_solid_free": [None, _POINTER],
    "sl_solid_result": [POINTER(CResult), _POINTER],
    "sl_solid_settings": [_POINTER, _POINTER],
    "sl_mesh_free": [None, _POINTER],
    "sl_mesh_vertex_count": [_SIZE, _POINTER],
    "sl_mesh_triangle_count": [_SIZE, _POINTER],
    "sl_mesh_vertices": [_POINTER, _POINTER],
    "sl_mesh_copy_triangles": [None, _POINTER, _POINTER, _POINTER],
    "sl_mesh_warning": [_TEXT, _POINTER],
    "sl_probe_close": [None, _POINTER],
    "sl_cut_free": [None, _POINTER],
    "sl_cut_stack": [POINTER(CStack), _POINTER],
    "sl_cut_caps": [c_int, _POINTER],
    "sl_voxel_grid_free": [None, _POINTER],
    "sl_voxel_grid_size": [None, _POINTER, _POINTER],
    "sl_voxel_grid_axes": [c_int, _POINTER],
    "sl_voxel_grid_affine": [None, _POINTER, c_int, _POINTER],
    "sl_label_map_free": [None, _POINTER],
    "sl_label_map_voxels": [_POINTER, _POINTER],
    "sl_contours_free": [None, _POINTER],
    "sl_contours_doubt": [c_bool, _POINTER, _SIZE, _POINTER],
    "sl_contours_source": [_TEXT, _POINTER, _SIZE],
    "sl_contours_reader_close": [None, _POINTER],
    "sl_contours_reader_count": [_SIZE, _POINTER],
    "sl_contours_reader_points_before": [ctypes.c_uint64, _POINTER, _SIZE],
    "sl_contours_writer_close": [None, _POINTER],
    "sl_surfaces_reader_close": [None, _POINTER],
    "sl_surfaces_reader_count": [_SIZE, _POINTER],
    "sl_surfaces_reader_name": [_TEXT, _POINTER, _SIZE],
    "sl_surfaces_writer_close": [None, _POINTER],
    "sl_label_array_close": [None, _POINTER],
    "sl_label_array_set_strides": [None, _POINTER, _POINTER],
    "sl_importer_close": [None, _POINTER],
    "sl_importer_set_labels": [None, _POINTER, c_bool],
    "sl_importer_set_one_stack": [None, _POINTER, c_bool],
    "sl_importer_set_allow_external": [None, _POINTER, c_bool],
    "sl_importer_on_note": [None, _POINTER, Listener, _POINTER],
    "sl_importer_on_failure": [None, _POINTER, Listener, _POINTER],
    "sl_python_enter_locale": [_POINTER],
    "sl_python_leave_locale": [None, _POINTER],
    "sl_python_guard": [None],
    "sl_python_free": [None, _POINTER],
    "sl_python_grid_bytes": [_SIZE],
    "sl_python_option_name": [_TEXT, _SIZE],
    "sl_python_option_get": [c_bool, _POINTER, _SIZE, _POINTER],
    "sl_python_worker_device": [_TEXT, _POINTER, _POINTER, _POINTER],
    "sl_python_evaluate": [None, _POINTER, _POINTER, _POINTER, _SIZE, c_int, c_int, _POINTER],
    "sl_python_surfaces_device": [None, _POINTER, _POINTER, _POINTER],
}
