//! Where frames come from: a camera, pictures, a video or the demo.
