export default { publicDir: "../../../examples/assets" };
