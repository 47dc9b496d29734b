// Set one of these to false in a pipeline's constants to compile out what none of its rigs use.

// Whether morph targets are applied.
override THRONG_MORPHS = true;
// Whether rigs baked for dual quaternions get them, and not linear skinning.
override THRONG_DUAL_QUATERNIONS = true;
// Whether rigs baked with full-float vertices can be drawn.
override THRONG_FULL_VERTICES = true;
