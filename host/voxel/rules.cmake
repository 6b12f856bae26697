stackloft_sources(voxel_sources host/voxel)
target_sources(stackloft_core PRIVATE ${voxel_sources})
