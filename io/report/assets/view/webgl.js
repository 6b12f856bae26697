// Draws with WebGL 2. Like the software renderer, it takes
//   view:   {axes, pan, scale, near, width, height}, from Camera.view();
//   layers: [{geometry, opacity, ball}] for triangles, [{geometry, opacity, colour, dots}] for lines.
// Of a layer of triangles only the nearest show, so it can be translucent without being sorted.
"use strict";

const VERTEX_SHADER = `#version 300 es
  layout(location = 0) in vec3 position;
  layout(location = 1) in vec3 normal;
  uniform mat3 axes;
  uniform vec2 pan, scale;
  uniform float lift, dots;
  out vec3 facing;
  out float nearness;
  invariant gl_Position;
  void main() {
    vec3 seen = position * axes;
    facing = normal * axes;
    nearness = seen.z;
    gl_Position = vec4((seen.xy + pan) * scale, -(seen.z + lift) / 2.0, 1.0);
    gl_PointSize = dots;
  }`;

const FRAGMENT_SHADER = `#version 300 es
  precision highp float;
  uniform sampler2D ball;
  uniform bool lit;
  uniform vec3 colour;
  uniform float opacity, near;
  in vec3 facing;
  in float nearness;
  out vec4 pixel;
  void main() {
    if (nearness > near) discard;
    vec2 place = facing.xy / max(length(facing), 1e-9) * (facing.z < 0.0 ? -0.5 : 0.5) + 0.5;
    pixel = vec4(lit ? texture(ball, place).rgb : colour, 1.0) * opacity;
  }`;

class WebglRenderer {
  buffers = new Map();

  // Returns null where there is no WebGL 2.
  static open(canvas) {
    const gl = canvas.getContext("webgl2", { preserveDrawingBuffer: true });
    if (!gl) return null;
    const program = gl.createProgram();
    const sources = { VERTEX_SHADER, FRAGMENT_SHADER };
    for (const [kind, source] of Object.entries(sources)) {
      const shader = gl.createShader(gl[kind]);
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    }
    gl.linkProgram(program);
    return gl.getProgramParameter(program, gl.LINK_STATUS) ? new this(gl, program) : null;
  }

  constructor(gl, program) {
    this.gl = gl;
    this.uniform = (name) => gl.getUniformLocation(program, name);
    gl.useProgram(program);
    gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
    gl.texStorage2D(gl.TEXTURE_2D, 1, gl.RGBA8, BALL_SIZE, BALL_SIZE);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_S, gl.CLAMP_TO_EDGE);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_T, gl.CLAMP_TO_EDGE);
    gl.enable(gl.DEPTH_TEST);
    gl.depthFunc(gl.LEQUAL);
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
  }

  get density() {
    return clamp(devicePixelRatio, 1.5, 2); // lines are one pixel wide, and finer when drawn large
  }

  forgetScene() {
    for (const buffer of this.buffers.values()) this.gl.deleteBuffer(buffer);
    this.buffers.clear();
  }

  bind(target, array) {
    const { gl, buffers } = this;
    const known = buffers.has(array);
    if (!known) buffers.set(array, gl.createBuffer());
    gl.bindBuffer(target, buffers.get(array));
    if (!known) gl.bufferData(target, array, gl.STATIC_DRAW);
  }

  draw(view, layers) {
    const { gl, uniform } = this;
    gl.viewport(0, 0, view.width, view.height);
    gl.depthMask(true);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.uniformMatrix3fv(uniform("axes"), false, view.axes.flat());
    gl.uniform2fv(uniform("pan"), view.pan);
    gl.uniform2f(uniform("scale"), (2 * view.scale) / view.width, (2 * view.scale) / view.height);
    gl.uniform1f(uniform("near"), view.near);
    for (const layer of layers) {
      const { positions, normals = positions, indices } = layer.geometry;
      [positions, normals].forEach((array, location) => {
        this.bind(gl.ARRAY_BUFFER, array);
        gl.enableVertexAttribArray(location);
        gl.vertexAttribPointer(location, 3, gl.FLOAT, false, 0, 0);
      });
      this.bind(gl.ELEMENT_ARRAY_BUFFER, indices);
      gl.uniform1i(uniform("lit"), Boolean(layer.ball));
      gl.uniform1f(uniform("lift"), layer.ball ? 0 : LINE_LIFT);
      gl.depthMask(Boolean(layer.ball));
      if (layer.ball) this.drawTriangles(layer);
      else this.drawLines(layer);
    }
  }

  drawTriangles({ geometry, ball, opacity }) {
    const { gl, uniform } = this;
    gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, BALL_SIZE, BALL_SIZE, gl.RGBA, gl.UNSIGNED_BYTE, ball);
    for (const pass of opacity < 1 ? [0, opacity] : [1]) { // the clear pass only sets the depths
      gl.uniform1f(uniform("opacity"), pass);
      gl.drawElements(gl.TRIANGLES, geometry.indices.length, gl.UNSIGNED_INT, 0);
    }
  }

  drawLines({ geometry, colour, opacity, dots }) {
    const { gl, uniform } = this;
    gl.uniform3fv(uniform("colour"), colour);
    gl.uniform1f(uniform("opacity"), opacity);
    gl.drawElements(gl.LINES, geometry.indices.length, gl.UNSIGNED_INT, 0);
    if (dots) {
      gl.uniform1f(uniform("dots"), dots * this.density);
      gl.drawArrays(gl.POINTS, 0, geometry.positions.length / 3);
    }
  }
}
