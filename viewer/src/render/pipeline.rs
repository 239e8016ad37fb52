//! What every pipeline here has in common.

use super::target::{COLOUR_FORMAT, DEPTH_FORMAT};

/// WGSL with the entry points `vertex` and `fragment`.
#[derive(Debug, Clone, Copy)]
pub struct Shader {
    pub name: &'static str,
    pub code: &'static str,
}

impl Shader {
    pub fn source(self) -> String {
        [include_str!("frame.wgsl"), self.code].concat()
    }
}

#[derive(Debug)]
pub struct Workshop<'a> {
    pub device: &'a wgpu::Device,
    /// The bindings of a pipeline that draws in the scene, with depth.
    layout: Option<wgpu::PipelineLayout>,
    samples: u32,
}

impl<'a> Workshop<'a> {
    pub fn for_scene(
        device: &'a wgpu::Device,
        frame: &wgpu::BindGroupLayout,
        samples: u32,
    ) -> Self {
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: Some("scene"),
            bind_group_layouts: &[Some(frame)],
            immediate_size: 0,
        });
        Self { device, layout: Some(layout), samples }
    }

    pub fn for_textures(device: &'a wgpu::Device) -> Self {
        Self { device, layout: None, samples: 1 }
    }

    pub fn pipeline(
        &self,
        shader: Shader,
        buffers: &[Option<wgpu::VertexBufferLayout<'_>>],
    ) -> wgpu::RenderPipeline {
        let label = Some(shader.name);
        let source = wgpu::ShaderSource::Wgsl(shader.source().into());
        let module =
            &self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source });
        let depth = wgpu::DepthStencilState {
            format: DEPTH_FORMAT,
            depth_write_enabled: Some(true),
            depth_compare: Some(wgpu::CompareFunction::GreaterEqual),
            stencil: Default::default(),
            bias: Default::default(),
        };
        self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label,
            layout: self.layout.as_ref(),
            vertex: wgpu::VertexState {
                module,
                entry_point: Some("vertex"),
                compilation_options: Default::default(),
                buffers,
            },
            primitive: Default::default(),
            depth_stencil: self.layout.as_ref().map(|_| depth),
            multisample: wgpu::MultisampleState { count: self.samples, ..Default::default() },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: Some("fragment"),
                compilation_options: Default::default(),
                targets: &[Some(COLOUR_FORMAT.into())],
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}

/// The layout of a buffer of `T`.
pub fn layout_of<T>(
    step_mode: wgpu::VertexStepMode,
    attributes: &[wgpu::VertexAttribute],
) -> Option<wgpu::VertexBufferLayout<'_>> {
    Some(wgpu::VertexBufferLayout { array_stride: size_of::<T>() as u64, step_mode, attributes })
}
